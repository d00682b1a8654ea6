-- nvim -l run.lua runs each case of cases.lua in a new Neovim, which loads the installed plugin as a user's would.
local script = vim.fn.fnamemodify(arg[0], ':p')
local here = vim.fs.dirname(script)
package.path = here .. '/?.lua;' .. package.path
local cases = require('cases')

if arg[1] then
  local project = vim.fn.tempname() .. ' é'
  vim.fn.mkdir(project .. '/.git', 'p')
  vim.fn.writefile(vim.fn.readfile(here .. '/../../../examples/histogram.c'), project .. '/histogram.c')
  vim.fn.chdir(project)
  cases[tonumber(arg[1])].run()
  return
end

local version, failed = vim.version(), 0
local init = vim.fn.tempname() .. '.lua'
vim.fn.writefile({}, init)
for i, case in ipairs(cases) do
  local cmd = { vim.v.progpath, '-u', init, '-n', '-i', 'NONE', '-l', script, tostring(i) }
  local result = vim.system(cmd, { text = true }):wait(120000)
  -- An error in a callback is printed, but leaves the status alone.
  local ok = result.code == 0 and not result.stderr:find('stack traceback') and not result.stderr:find('deprecated')
  local verdict = ok and 'ok  ' or 'FAIL'
  io.write(('%s Neovim %d.%d.%d: %s\n'):format(verdict, version.major, version.minor, version.patch, case.name))
  if not ok then
    failed = failed + 1
    io.write(result.stdout, result.stderr, '\n')
  end
end
io.write(('nvim: %d passed, %d failed\n'):format(#cases - failed, failed))
os.exit(failed == 0 and 0 or 1)

-- :checkhealth fencepost
local M = {}

local timeout_ms = 30000

---@param cmd string[]
---@return boolean ok
---@return string output
local function run(cmd)
  local result = vim.system(cmd, { text = true }):wait(timeout_ms)
  return result.code == 0, vim.trim((result.stdout or '') .. (result.stderr or ''))
end

---@param executable string
---@param settings fencepost.Settings
local function check_set_up(executable, settings)
  local cmd = { executable, 'doctor' }
  for flag, value in pairs({ ['--clang'] = settings.clang, ['-p'] = settings.buildDir }) do
    if value ~= '' then
      vim.list_extend(cmd, { flag, vim.fs.normalize(value) })
    end
  end
  -- :checkhealth has its own buffer, so the user's file is the alternate one.
  local file = vim.fn.expand('#:p')
  if file:find('%.[ch]$') and vim.fn.filereadable(file) == 1 then
    table.insert(cmd, file)
  end
  table.insert(cmd, '--')
  local ok, report = run(vim.list_extend(cmd, settings.flags or {}))
  if ok then
    vim.health.ok('fencepost doctor finds no problem\n' .. report)
  else
    vim.health.error('fencepost doctor finds a problem\n' .. report)
  end
end

function M.check()
  vim.health.start('fencepost')
  if vim.fn.has('nvim-0.10') == 0 then
    vim.health.error('Neovim 0.10 or later is needed')
    return
  end
  local config = require('fencepost.config')
  local cmd = config.get().cmd
  if type(cmd) ~= 'table' then
    vim.health.info('cmd is a function, so the server is not checked')
  elseif vim.fn.executable(cmd[1]) == 0 then
    vim.health.error(
      ("cannot find '%s'"):format(cmd[1]),
      "Put fencepost on the PATH, or call setup({ cmd = { '/path/to/fencepost', 'serve' } })."
    )
  else
    local ok, version = run({ cmd[1], 'version' })
    local report = ok and vim.health.ok or vim.health.error
    report(('%s: %s'):format(vim.fn.exepath(cmd[1]), version))
    check_set_up(cmd[1], config.settings(config.get()))
  end

  local clients = require('fencepost.client').running()
  if #clients == 0 then
    vim.health.info("No server runs. One starts with the first C file, after require('fencepost').setup().")
  end
  for _, client in ipairs(clients) do
    vim.health.ok('A server runs for ' .. (client.root_dir or 'files outside a project'))
  end
end

return M

-- Each case starts in a new project that holds the bundled example.
local user = require('user')
local cases = {}

local function test(name, run)
  cases[#cases + 1] = { name = name, run = run }
end

local function open_example(options)
  require('fencepost').setup(options)
  vim.cmd.edit('histogram.c')
  user.sees('%d+/%d+ proved', user.statusline)
end

local function contains(text, part)
  assert(text:find(part, 1, true), ('expected "%s" in:\n%s'):format(part, text))
end

test('squiggle, hover, fix, save, clear', function()
  vim.fn.writefile({
    'int counts[10];',
    'void clear(void)',
    '{',
    '    for (int i = 0; i <= 10; i++)',
    '        /* é😀 */ counts[i] = 0;',
    '}',
  }, 'clear.c')
  require('fencepost').setup()
  vim.cmd.edit('clear.c')
  user.sees('^counts%[i%]$', user.underlined)
  user.sees("^fencepost: 'counts%[i%]' writes past the end.*%[possible%-out%-of%-bounds%]$", user.messages)
  user.sees('^Fencepost: W1 0/1 proved, 1 open$', user.statusline)

  user.goes_to('counts[i]')
  vim.lsp.buf.hover()
  user.sees('10 ints', user.popup)

  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
  user.sees('i < 10;', user.buffer)
  vim.cmd.write()
  user.sees('^Fencepost: 1/1 proved$', user.statusline)
  user.sees('^$', user.underlined)
end)

test('a code action opens a reproducer', function()
  open_example()
  user.sees('counts%[i%]', user.underlined)
  user.goes_to('counts[i] = 0')
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find('reproduces') ~= nil end })
  user.sees('#include ".*histogram%.c"', user.buffer)
  assert(#user.clients() == 1, 'the reproducer has a server of its own')
  vim.fn.delete(vim.fn.expand('%:p:h'), 'rf')
end)

test('a code action denies a contract in a new configuration', function()
  vim.fn.writefile({
    'int sum(int *a, int n) {',
    '    int s = 0;',
    '    for (int i = 0; i < n; i++) s += a[i];',
    '    return s;',
    '}',
  }, 'sum.c')
  require('fencepost').setup()
  vim.cmd.edit('sum.c')
  user.sees('^Fencepost: 0/1 proved, 1 by contract$', user.statusline)

  user.goes_to('a[i]')
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find('^Deny') ~= nil end })
  user.sees('^Fencepost: 0/1 proved, 1 open$', user.statusline)
  contains(table.concat(vim.fn.readfile('.fencepost.yaml')), '"sum(a)": "none"')
end)

test('setup() attaches to a file that is already open, once', function()
  vim.cmd.edit('histogram.c')
  require('fencepost').setup()
  require('fencepost').setup()
  user.sees('counts%[i%]', user.underlined)
  assert(#user.clients() == 1, 'more than one server runs')
end)

test('a header is attached, and a C++ file is not', function()
  open_example()
  vim.cmd.edit('bins.h')
  user.sees('1', function() return tostring(#user.clients(0)) end)
  vim.cmd.edit('other.cpp')
  assert(not vim.wait(300, function() return #user.clients(0) > 0 end), 'the C++ file has a client')
  assert(user.statusline() == '')
end)

test('files outside a project share a server', function()
  vim.fn.delete('.git', 'd')
  open_example()
  vim.cmd('saveas copy.c | edit histogram.c')
  user.sees('counts%[i%]', user.underlined)
  assert(#user.clients() == 1, 'more than one server runs')
end)

test('results go stale while the file does not compile', function()
  open_example()
  vim.fn.append(vim.fn.line('$'), 'int broken = ;')
  vim.cmd.write()
  user.sees('^Fencepost: stale$', user.statusline)
  contains(user.underlined(), 'counts[i]')
  contains(vim.fn.execute('Fencepost status'), 'expected expression')
end)

test('settings apply without a restart', function()
  open_example()
  local id = user.clients()[1].id
  require('fencepost').setup({ settings = { codeLens = true, inlayHints = true } })
  user.sees('proved', user.lenses)
  user.sees('label', user.inlay_hints)
  assert(user.clients()[1].id == id, 'the server was restarted')
end)

test(':Fencepost restart and log', function()
  open_example()
  local id = user.clients()[1].id
  vim.cmd('Fencepost restart')
  user.sees('proved', user.statusline)
  user.sees('counts%[i%]', user.underlined)
  assert(#user.clients() == 1 and user.clients()[1].id ~= id, 'no new server took the place of the old one')
  vim.cmd('Fencepost log')
  user.sees('fencepost', user.buffer)
end)

test(':checkhealth is content with a working set-up', function()
  open_example()
  local report = user.health()
  contains(report, 'finds no problem')
  contains(report, 'histogram.c')
  assert(not report:find('ERROR'), report)
end)

test('a missing clang is named', function()
  require('fencepost').setup({ settings = { clang = '/nowhere/clang' } })
  vim.cmd.edit('histogram.c')
  user.sees('^Fencepost: no clang$', user.statusline)
  local report = user.health()
  contains(report, 'ERROR')
  contains(report, '/nowhere/clang')
end)

test('a missing server and wrong options are named', function()
  contains(select(2, pcall(require('fencepost').setup, { cmd = 'fencepost' })), 'cmd must be a list')
  contains(vim.fn.execute([[lua require('fencepost').setup({ cmd = { 'no-such' } })]]), "cannot find 'no-such'")
  contains(user.health(), "cannot find 'no-such'")
end)

test(':help finds the page', function()
  vim.cmd.help('fencepost-settings')
  contains(vim.api.nvim_get_current_line(), 'SETTINGS')
end)

if vim.lsp.enable then
  test('vim.lsp.enable() works without setup()', function()
    vim.lsp.config('fencepost', { settings = { fencepost = { codeLens = true } } })
    vim.lsp.enable('fencepost')
    vim.cmd.edit('histogram.c')
    user.sees('counts%[i%]', user.underlined)
    user.sees('proved', user.statusline)
    user.sees('proved', user.lenses)
  end)
end

return cases

-- The plugin's public functions. See :help fencepost.
local M = {}

---@param opts any
---@return string? problem
local function check_options(opts)
  if type(opts) ~= 'table' then
    return 'the options must be a table'
  elseif opts.cmd ~= nil and (type(opts.cmd) ~= 'table' or type(opts.cmd[1]) ~= 'string') then
    return "cmd must be a list, such as { 'fencepost', 'serve' }"
  elseif opts.settings ~= nil and type(opts.settings) ~= 'table' then
    return 'settings must be a table'
  elseif opts.settings and opts.settings.fencepost then
    return 'settings are given directly, as in settings = { strict = true }'
  end
  return nil
end

---Runs the server for C files, those already open too. Calling it again changes the settings of a running server.
---@param opts? fencepost.Options
function M.setup(opts)
  opts = opts or {}
  local problem = vim.fn.has('nvim-0.10') == 0 and 'Neovim 0.10 or later is needed' or check_options(opts)
  if problem then
    error('fencepost: ' .. problem, 2)
  end
  local config, client = require('fencepost.config'), require('fencepost.client')
  config.set(opts)
  local cmd = config.get().cmd
  if type(cmd) == 'table' and vim.fn.executable(cmd[1]) == 0 then
    vim.notify(("fencepost: cannot find '%s'. See :checkhealth fencepost"):format(cmd[1]), vim.log.levels.WARN)
    return
  end

  client.send_settings()
  client.attach_open_buffers()
  if config.native then
    vim.lsp.enable('fencepost')
  else
    vim.api.nvim_create_autocmd('FileType', {
      group = vim.api.nvim_create_augroup('fencepost.start', {}),
      ---@param event { buf: integer }
      callback = function(event)
        client.attach(event.buf)
      end,
    })
  end
end

---@param bufnr? integer the current buffer by default
---@return fencepost.FileStatus? file
---@return fencepost.ServerStatus? server
function M.status(bufnr)
  return require('fencepost.status').get(bufnr or 0)
end

---@param bufnr? integer the current buffer by default
---@return string text such as "Fencepost: W1 3/5 proved, 1 by contract, 1 open", or empty
function M.statusline(bufnr)
  local summary = require('fencepost.status').describe(bufnr or 0)
  return summary == '' and '' or 'Fencepost: ' .. summary
end

return M

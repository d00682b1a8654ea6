-- The client's configuration, the same on every version of Neovim.
local M = {}

---The server's settings, described under |fencepost-settings|.
---@class fencepost.Settings
---@field analyseOnType? boolean
---@field analyseDelay? integer
---@field strict? boolean
---@field strictOpen? boolean
---@field inlayHints? boolean
---@field codeLens? boolean
---@field buildDir? string
---@field flags? string[]
---@field backgroundIndex? boolean
---@field jobs? integer
---@field cache? boolean
---@field cacheDir? string
---@field clang? string
---@field logLevel? 'error'|'warn'|'info'|'debug'

---Other fields of |vim.lsp.ClientConfig| are passed on as they are.
---@class fencepost.Options
---@field cmd? string[]
---@field settings? fencepost.Settings
---@field [string] any

---Whether Neovim has vim.lsp.config and vim.lsp.enable.
M.native = vim.fn.has('nvim-0.11') == 1

local root_markers = { '.fencepost.yaml', 'compile_commands.json', 'compile_flags.txt', '.git' }

---What setup() was given, where Neovim has no place for it.
---@type table<string, any>
local overrides = {}

---Neovim calls every .h file C++.
---@param bufnr integer
---@return boolean
local function is_c_file(bufnr)
  local name, filetype = vim.api.nvim_buf_get_name(bufnr), vim.bo[bufnr].filetype
  local on_disk = vim.bo[bufnr].buftype == '' and name ~= '' and not name:find('^%a[%w+.-]*://')
  local reproducer = name:find('fencepost%-reproducer%-%d+[/\\]r%.c$') ~= nil
  return on_disk and not reproducer and (filetype == 'c' or (filetype == 'cpp' and vim.endswith(name, '.h')))
end

---The server's actions run this after an edit of the configuration, which has an effect only on disk.
---@param command lsp.Command
local function save(command)
  local bufnr = vim.uri_to_bufnr(command.arguments[1] --[[@as string]])
  vim.api.nvim_buf_call(bufnr, function()
    vim.cmd('silent update')
  end)
end

---@return vim.lsp.Config
function M.defaults()
  return {
    name = 'fencepost',
    cmd = { 'fencepost', 'serve' },
    filetypes = { 'c', 'cpp' },
    ---@param bufnr integer
    ---@param on_dir fun(root?: string) not calling it leaves the buffer without a client
    root_dir = function(bufnr, on_dir)
      if is_c_file(bufnr) then
        on_dir(vim.fs.root(bufnr, root_markers))
      end
    end,
    -- Neovim 0.10 would start a server for each file outside a project.
    ---@param client vim.lsp.Client
    ---@param config vim.lsp.ClientConfig
    ---@return boolean
    reuse_client = function(client, config)
      return client.name == config.name and client.root_dir == config.root_dir and not client:is_stopped()
    end,
    capabilities = vim.tbl_deep_extend(
      'force',
      M.native and {} or vim.lsp.protocol.make_client_capabilities(),
      { experimental = { fencepostStatus = true, fencepostSave = true } }
    ),
    handlers = { ['fencepost/status'] = require('fencepost.status').receive },
    commands = { ['fencepost.save'] = save },
    -- The first analysis must not start before the settings are known.
    ---@param params lsp.InitializeParams
    ---@param config vim.lsp.ClientConfig
    before_init = function(params, config)
      params.initializationOptions = vim.tbl_get(config, 'settings', 'fencepost') or params.initializationOptions
    end,
  }
end

---@param opts fencepost.Options
function M.set(opts)
  ---@type table<string, any>
  local config = vim.deepcopy(opts)
  -- An empty table would be sent as a JSON list.
  config.settings = opts.settings and next(opts.settings) and { fencepost = config.settings } or nil
  if M.native then
    vim.lsp.config('fencepost', config)
  else
    overrides = vim.tbl_deep_extend('force', overrides, config)
  end
end

---@return vim.lsp.Config
function M.get()
  return M.native and vim.lsp.config.fencepost or vim.tbl_deep_extend('force', M.defaults(), overrides)
end

---@param config vim.lsp.Config|vim.lsp.Client
---@return fencepost.Settings
function M.settings(config)
  return vim.tbl_get(config, 'settings', 'fencepost') or {}
end

return M

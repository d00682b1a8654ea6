-- Starts and stops the server.
local config = require('fencepost.config')

local M = {}

local stop_timeout_ms = 2000

---@param bufnr? integer
---@return vim.lsp.Client[]
function M.running(bufnr)
  return vim.lsp.get_clients({ name = 'fencepost', bufnr = bufnr })
end

---Neovim 0.11 turned the client's functions into methods.
---@param client vim.lsp.Client
---@param method 'notify'|'stop'
---@param ... any
local function call(client, method, ...)
  if config.native then
    client[method](client, ...)
  else
    client[method](...)
  end
end

---Attaches the buffer to its project's server, if it holds C.
---@param bufnr integer
function M.attach(bufnr)
  local current = config.get()
  if not vim.list_contains(current.filetypes, vim.bo[bufnr].filetype) then
    return
  end
  ---@param root? string
  local function start(root)
    local client_config = vim.deepcopy(current)
    client_config.root_dir = root
    vim.lsp.start(client_config, { bufnr = bufnr, reuse_client = current.reuse_client })
  end
  local root_dir = current.root_dir
  if type(root_dir) == 'function' then
    root_dir(bufnr, start)
  else
    start(root_dir)
  end
end

function M.attach_open_buffers()
  for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(bufnr) then
      M.attach(bufnr)
    end
  end
end

function M.send_settings()
  local settings = config.get().settings
  for _, client in ipairs(settings and M.running() or {}) do
    client.settings = vim.deepcopy(settings)
    call(client, 'notify', 'workspace/didChangeConfiguration', { settings = settings })
    for bufnr in pairs(client.attached_buffers) do
      require('fencepost.annotations').show(client, bufnr)
    end
  end
end

---Tells the servers of a file that was written, since Neovim does not watch files on every system.
---@param bufnr integer
function M.written(bufnr)
  local change = { uri = vim.uri_from_bufnr(bufnr), type = vim.lsp.protocol.FileChangeType.Changed }
  for _, client in ipairs(M.running()) do
    call(client, 'notify', 'workspace/didChangeWatchedFiles', { changes = { change } })
  end
end

function M.restart()
  for _, client in ipairs(M.running()) do
    ---@return boolean
    local function gone()
      return vim.lsp.get_client_by_id(client.id) == nil
    end
    call(client, 'stop')
    if not vim.wait(stop_timeout_ms, gone, 10) then
      call(client, 'stop', true)
      vim.wait(stop_timeout_ms, gone, 10)
    end
  end
  M.attach_open_buffers()
end

return M

-- Keeps what each server last said in its `fencepost/status` notification.
local M = {}

---@class fencepost.FileStatus
---@field uri string
---@field state 'running'|'ok'|'stale'|'failed'
---@field message string why the file is stale or failed
---@field errors integer
---@field warnings integer
---@field hints integer
---@field accesses integer
---@field proved integer
---@field byContract? integer an older server sends neither this nor `open`
---@field open? integer

---@class fencepost.ServerStatus
---@field state 'idle'|'running'|'indexing'|'noClang'
---@field message string
---@field files fencepost.FileStatus[]

---@type table<integer, fencepost.ServerStatus> by client id
local latest = {}

---@param _ lsp.ResponseError?
---@param status fencepost.ServerStatus
---@param context lsp.HandlerContext
function M.receive(_, status, context)
  latest[context.client_id] = status
  vim.api.nvim_exec_autocmds('User', { pattern = 'FencepostStatus', modeline = false })
  vim.cmd.redrawstatus({ bang = true })
end

---@param bufnr integer
---@return fencepost.FileStatus? file
---@return fencepost.ServerStatus? server
function M.get(bufnr)
  local client = require('fencepost.client').running(bufnr)[1]
  local server = client and latest[client.id]
  local path = vim.uri_to_fname(vim.uri_from_bufnr(bufnr))
  for _, file in ipairs(server and server.files or {}) do
    if vim.uri_to_fname(file.uri) == path then
      return file, server
    end
  end
  return nil, server
end

local words = { running = 'analysing', stale = 'stale', failed = 'not analysed' }

---@param format string
---@param count? integer
---@return string
local function unless_zero(format, count)
  return count and count > 0 and format:format(count) or ''
end

---@param bufnr integer
---@return string summary empty where there is nothing to say
---@return string cause of a failure, or empty
function M.describe(bufnr)
  local file, server = M.get(bufnr)
  if server and server.state == 'noClang' then
    return 'no clang', server.message
  elseif not file then
    return '', ''
  elseif file.state ~= 'ok' then
    return words[file.state], file.message
  end
  return table.concat({
    unless_zero('E%d ', file.errors),
    unless_zero('W%d ', file.warnings),
    ('%d/%d proved'):format(file.proved, file.accesses),
    unless_zero(', %d by contract', file.byContract),
    unless_zero(', %d open', file.open),
  }), ''
end

return M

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
  local errors = file.errors > 0 and ('E%d '):format(file.errors) or ''
  local warnings = file.warnings > 0 and ('W%d '):format(file.warnings) or ''
  return ('%s%s%d/%d proved'):format(errors, warnings, file.proved, file.accesses), ''
end

return M

-- Neovim asks for inlay hints and code lenses only when told to, so the server's settings alone would show nothing.
local M = {}

---@param client vim.lsp.Client
---@param bufnr integer
function M.show(client, bufnr)
  local settings = require('fencepost.config').settings(client)
  if settings.inlayHints then
    vim.lsp.inlay_hint.enable(true, { bufnr = bufnr })
  end
  if not settings.codeLens then
    return
  end
  if vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = bufnr })
    return
  end
  -- Before Neovim 0.12 the server cannot ask for a refresh.
  local group = vim.api.nvim_create_augroup('fencepost.lenses.' .. bufnr, {})
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'FencepostStatus',
    ---@return boolean done
    callback = function()
      if not vim.lsp.buf_is_attached(bufnr, client.id) then
        return true
      end
      vim.lsp.codelens.refresh({ bufnr = bufnr })
      return false
    end,
  })
  vim.lsp.codelens.refresh({ bufnr = bufnr })
end

return M

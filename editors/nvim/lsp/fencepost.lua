-- Read by vim.lsp.enable('fencepost') in Neovim 0.11 and later.
---@type vim.lsp.Config
return require('fencepost.config').defaults()

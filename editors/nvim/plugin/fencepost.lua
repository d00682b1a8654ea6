if vim.g.loaded_fencepost or vim.fn.has('nvim-0.10') == 0 then
  return
end
vim.g.loaded_fencepost = true

---@type table<string, fun()>
local actions = {
  restart = function()
    require('fencepost.client').restart()
  end,
  log = function()
    local path = require('vim.lsp.log').get_filename()
    vim.cmd('tab sview + ' .. vim.fn.fnameescape(path))
  end,
  status = function()
    local summary, cause = require('fencepost.status').describe(0)
    summary = summary == '' and 'not running for this buffer' or summary
    vim.notify(vim.trim(('Fencepost: %s\n%s'):format(summary, cause)))
  end,
}

vim.api.nvim_create_user_command('Fencepost', function(command)
  local action = actions[command.fargs[1] or 'status']
  if action then
    action()
  else
    vim.notify('Usage: :Fencepost log|restart|status', vim.log.levels.ERROR)
  end
end, {
  nargs = '?',
  desc = "Show Fencepost's status or log, or restart it",
  ---@param prefix string
  ---@return string[]
  complete = function(prefix)
    return vim.tbl_filter(function(name)
      return vim.startswith(name, prefix)
    end, vim.fn.sort(vim.tbl_keys(actions)))
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('fencepost.attach', {}),
  ---@param event { buf: integer, data: { client_id: integer } }
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'fencepost' then
      require('fencepost.annotations').show(client, event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd('BufWritePost', {
  group = vim.api.nvim_create_augroup('fencepost.configuration', {}),
  pattern = { '.fencepost.yaml', '.fencepost.yml' },
  ---@param event { buf: integer }
  callback = function(event)
    require('fencepost.client').written(event.buf)
  end,
})

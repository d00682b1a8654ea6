-- What a user does and sees in Neovim.
local M = {}

local function text_of(bufnr)
  return table.concat(vim.api.nvim_buf_get_lines(bufnr, 0, -1, false), '\n')
end

-- Waits until what `look` returns matches the pattern.
function M.sees(pattern, look)
  local seen
  local ok = vim.wait(60000, function()
    seen = look()
    return seen:find(pattern) ~= nil
  end, 20)
  if not ok then
    error(('expected /%s/, saw:\n%s'):format(pattern, seen), 2)
  end
end

function M.goes_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text) > 0, text .. ' is not in the buffer')
end

function M.buffer()
  return text_of(0)
end

function M.statusline()
  return require('fencepost').statusline()
end

local function marks(describe)
  local found = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    found[#found + 1] = describe(mark[2], mark[3], mark[4])
  end
  return table.concat(found, '\n')
end

-- The text under each squiggle.
function M.underlined()
  return marks(function(row, column, details)
    if vim.inspect(details.hl_group):find('DiagnosticUnderline') then
      return vim.api.nvim_buf_get_text(0, row, column, details.end_row, details.end_col, {})[1]
    end
  end)
end

function M.messages()
  return table.concat(vim.tbl_map(function(diagnostic)
    return ('%s: %s [%s]'):format(diagnostic.source, diagnostic.message, diagnostic.code)
  end, vim.diagnostic.get(0)), '\n')
end

function M.popup()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return text_of(vim.api.nvim_win_get_buf(window))
    end
  end
  return ''
end

function M.lenses()
  return vim.inspect(vim.lsp.codelens.get(vim.fn.has('nvim-0.12') == 1 and { bufnr = 0 } or 0))
end

function M.inlay_hints()
  return vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 }))
end

function M.clients(bufnr)
  return vim.lsp.get_clients({ name = 'fencepost', bufnr = bufnr })
end

-- Runs :checkhealth and returns its report.
function M.health()
  vim.cmd('checkhealth fencepost')
  M.sees('server runs', M.buffer)
  return M.buffer()
end

return M

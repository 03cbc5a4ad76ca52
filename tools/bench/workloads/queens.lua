local function is_safe(placed, column)
  local distance = 1
  while placed do
    local other = placed[1]
    if other == column or other - column == distance or column - other == distance then return false end
    placed, distance = placed[2], distance + 1
  end
  return true
end
local function solutions(size, placed, count)
  if count == size then return 1 end
  local found = 0
  for column = 0, size - 1 do
    if is_safe(placed, column) then found = found + solutions(size, { column, placed }, count + 1) end
  end
  return found
end
local total = 0
for _ = 1, tonumber(arg[1]) do total = total + solutions(9, nil, 0) end
print(total)

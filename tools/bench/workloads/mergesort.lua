local function merge(left, right)
  local merged, i, j, n, lefts, rights = {}, 1, 1, 0, #left, #right
  while i <= lefts and j <= rights do
    local a, b = left[i], right[j]
    n = n + 1
    if a <= b then merged[n], i = a, i + 1 else merged[n], j = b, j + 1 end
  end
  table.move(left, i, lefts, n + 1, merged)
  return table.move(right, j, rights, #merged + 1, merged)
end
local function sort(xs)
  local half = #xs >> 1
  if half == 0 then return xs end
  return merge(sort(table.move(xs, 1, half, 1, {})), sort(table.move(xs, half + 1, #xs, 1, {})))
end
local numbers, seed = {}, 1
for i = 1, tonumber(arg[1]) do numbers[i], seed = seed, seed * 16807 % 2147483647 end
local sorted = sort(numbers)
print(sorted[2] .. " " .. sorted[(#sorted >> 1) + 1] .. " " .. sorted[#sorted])

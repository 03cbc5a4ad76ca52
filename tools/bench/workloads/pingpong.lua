local ready = {}
local function chan() return { senders = {}, receivers = {} } end
local function send(channel, value)
  local receiver = table.remove(channel.receivers, 1)
  if receiver then
    ready[#ready + 1] = { receiver, value }
  else
    table.insert(channel.senders, { coroutine.running(), value })
    coroutine.yield()
  end
end
local function recv(channel)
  local sender = table.remove(channel.senders, 1)
  if sender then
    ready[#ready + 1] = sender
    return sender[2]
  end
  table.insert(channel.receivers, (coroutine.running()))
  return coroutine.yield()
end
local ping, pong = chan(), chan()
ready[1] = { coroutine.create(function()
  while true do send(pong, recv(ping) + 1) end
end) }
ready[2] = { coroutine.create(function()
  local ball = 0
  for _ = 1, tonumber(arg[1]) do
    send(ping, ball)
    ball = recv(pong)
  end
  print(ball)
end) }
while ready[1] do
  local turn = table.remove(ready, 1)
  assert(coroutine.resume(turn[1], turn[2]))
end

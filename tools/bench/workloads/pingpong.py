import sys
from collections import deque

ready = deque()
running = None


class Channel:
    def __init__(self):
        self.senders, self.receivers = deque(), deque()

    def send(self, value):
        if self.receivers:
            ready.append((self.receivers.popleft(), value))
        else:
            self.senders.append((running, value))
            yield

    def recv(self):
        if self.senders:
            sender = self.senders.popleft()
            ready.append(sender)
            return sender[1]
        self.receivers.append(running)
        return (yield)


def echo(ping, pong):
    while True:
        yield from pong.send((yield from ping.recv()) + 1)


def play(ping, pong, count):
    ball = 0
    for _ in range(count):
        yield from ping.send(ball)
        ball = yield from pong.recv()
    print(ball)


ping, pong = Channel(), Channel()
ready.extend([(echo(ping, pong), None), (play(ping, pong, int(sys.argv[1])), None)])
while ready:
    running, value = ready.popleft()
    try:
        running.send(value)
    except StopIteration:
        pass

import sys
from decimal import Decimal

PRICES = [Decimal(price) for price in ("19.99", "4.25", "0.1", "120", "7.35")]
DISCOUNT, POSTAGE = Decimal("0.95"), Decimal("2.5")


def charge(price, quantity):
    net = price * quantity
    return net * DISCOUNT if net > 50 else net + POSTAGE


def run(count):
    total = 0
    for n in range(count, 0, -1):
        total += charge(PRICES[n % 5], n % 7 + 1)
    return total


print(int(run(int(sys.argv[1])) * 10000))

import sys


def is_safe(placed, column):
    distance = 1
    for other in placed:
        if other == column or other - column == distance or column - other == distance:
            return False
        distance += 1
    return True


def solutions(size, placed):
    if len(placed) == size:
        return 1
    found = 0
    for column in range(size):
        if is_safe(placed, column):
            found += solutions(size, (column,) + placed)
    return found


print(sum(solutions(9, ()) for _ in range(int(sys.argv[1]))))

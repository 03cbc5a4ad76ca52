import sys


def merge(left, right):
    merged, i, j, lefts, rights = [], 0, 0, len(left), len(right)
    while i < lefts and j < rights:
        if left[i] <= right[j]:
            merged.append(left[i])
            i += 1
        else:
            merged.append(right[j])
            j += 1
    return merged + left[i:] + right[j:]


def sort(xs):
    half = len(xs) >> 1
    return merge(sort(xs[:half]), sort(xs[half:])) if half else xs


def numbers(count, seed=1):
    for _ in range(count):
        yield seed
        seed = seed * 16807 % 2147483647


result = sort(list(numbers(int(sys.argv[1]))))
print(result[1], result[len(result) >> 1], result[-1])

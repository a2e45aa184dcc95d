// --- precedence
echo(1 + 2 * 3 % 4, -2 ^ 2, 2 ^ 3 ^ 2, 2 ^ -1, 1 < 2 == true, !0 && 0 || 1, 1 | 2 & 3 << 1);
//> 3, -4, 512, 0.5, true, true, 3

// --- the remainder has the sign of the dividend
x = 7;
echo(x % 3, -x % 3, x % -3, 5.5 % 2, x % 0, 1 / (-6 % 3));
//> 1, -1, 1, 1.5, nan, -inf

// --- bits
echo(0xff & 0x0F, 5 | 3, ~5, -8 >> 1, 2.7 & 3, 1 << 64);
//! warning: shift
//> 15, 7, -6, -4, 2, undef

// --- logic stops early
echo(false && (assert(false)), true || (assert(false)), 0 ? assert(false) : 2);
//> false, true, 2

// --- vectors, element by element
echo([1, [2, 3], 9] + [1, [1, 1]], -[1, [2]], 2 * [1, [2]], [2, 4] / 2, 4 / [2, 4], [1, "a"] - [1, 2]);
//> [2, [3, 4]], [-1, [-2]], [2, [4]], [1, 2], [2, 1], [0, undef]

// --- products
m = [[1, 2, 3], [4, 5, 6]];
echo([1, 2] * [3, 4], m * [1, 0, 1], [1, 2] * m, m * [[1], [1], [1]]);
//> 11, [4, 10], [9, 12, 15], [[6], [15]]

// --- products that do not fit
echo([1, 2] * [[1, 2, 3]], [] * []);
//! warning: a vector of 2 by a 1 by 3 matrix
//! warning: an empty vector
//> undef, undef

// --- order
echo("ab" < "b", false < true, [1, 2] < [1, 2, 0], [2] >= [1, 9], 1 == true, undef == undef, [1] == [1]);
//> true, true, true, true, false, true, true

// --- operands of the wrong type
echo(1 + "a", undef < 1, -"a");
//! warning: (number + string)
//! warning: (undef < number)
//! warning: (-string)
//> undef, undef, undef

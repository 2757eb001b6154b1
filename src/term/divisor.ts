// Greatest common divisors of numbers that are not negative.

export function greatestDivisor(a: number, b: number): number {
  while (b !== 0) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/** The leading bits that stand for a large number. Their products with cofactors stay exact in a double. */
const LEADING_BITS = 50;
const SMALL = 2n ** BigInt(LEADING_BITS);

/** Lehmer's algorithm (Knuth, volume 2, 4.5.2 L): most of Euclid's steps are found from the leading bits alone. */
export function greatestBigDivisor(a: bigint, b: bigint): bigint {
  if (a < b) [a, b] = [b, a];
  let shift = b < SMALL ? 0 : a.toString(16).length * 4 - LEADING_BITS;
  while (b >= SMALL) {
    let x = Number(a >> BigInt(shift));
    while (x < 2 ** (LEADING_BITS - 1)) {
      shift -= LEADING_BITS - (x === 0 ? 0 : x.toString(2).length);
      x = Number(a >> BigInt(shift));
    }
    let y = Number(b >> BigInt(shift));
    let [p, q, r, s] = [1, 0, 0, 1];
    while (y + r !== 0 && y + s !== 0) {
      const quotient = Math.floor((x + p) / (y + r));
      if (quotient !== Math.floor((x + q) / (y + s))) break;
      [p, q, r, s, x, y] = [r, s, p - quotient * r, q - quotient * s, y, x - quotient * y];
    }
    [a, b] = q === 0 ? [b, a % b] : [BigInt(p) * a + BigInt(q) * b, BigInt(r) * a + BigInt(s) * b];
  }
  return b === 0n ? a : BigInt(greatestDivisor(Number(b), Number(a % b)));
}

/** `*` stands for any text, dots included, and `?` for one character. */
export function matchesGlob(glob: string, text: string): boolean {
  let [at, position, star, resume] = [0, 0, -1, 0];
  while (position < text.length) {
    if (glob[at] === "*") [star, resume] = [at++, position];
    else if (glob[at] === "?" || glob[at] === text[position])
      [at, position] = [at + 1, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star + 1, ++resume];
  }
  return /^\**$/.test(glob.slice(at));
}

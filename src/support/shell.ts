/** A word that a POSIX shell takes as it is, and so does zsh, which expands a leading `=`. */
export const shellWord = (text: string): string =>
  /^(?!=)[\w%+,./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export const isAssembly = (file: string): boolean => /\.(s|asm)$/i.test(file);

/** The signals of a C62x machine that have a meaning in every cycle. */
export const LIVE_SIGNALS = new RegExp(
  [
    /^core\.(sequencer\.(doing|dc|e1)|branches\.(taken|issued|from)|fetch\.(pc|moves))/,
    /^core\.control\.(amr|csr|ifr|ier|irp|nrp|saturating)$/,
    /^core\.(dispatch\.(address|state|pauses)|..\.(dc|e1\.word|executes))$/,
    /\.(command|busy|destination)$/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

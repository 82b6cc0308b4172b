// Phones turn quotes curly, and not always the right way round. A height such as 5'10" closes nothing.
const DOUBLE_CLOSER = /(?<!\d['’]\d\d?)["”“»]/g;
const SINGLE_CLOSER = /(?<=\S)['’](?![\p{L}\p{N}])/gu;
const BACKTICK_CLOSER = /`/g;
const OPENER = /(?<!\p{N})["“”„«]|(?<![\p{L}\p{N}])(?:['‘](?=\S)|`)/gu;

/** Where the inside of each quoted text starts and ends. An open double quote runs to the end. */
export function findQuotes(message: string): { start: number; end: number }[] {
  const quotes: { start: number; end: number }[] = [];
  // A closer that was not found once is not sought again, which keeps this linear.
  const absent = new Set<RegExp>();
  let free = 0;
  for (const { 0: mark, index } of message.matchAll(OPENER)) {
    const closer = mark === '`' ? BACKTICK_CLOSER : "'‘".includes(mark) ? SINGLE_CLOSER : DOUBLE_CLOSER;
    if (index < free || absent.has(closer)) continue;
    closer.lastIndex = index + 1;
    const end = closer.exec(message)?.index ?? (closer === DOUBLE_CLOSER ? message.length : undefined);
    if (end === undefined) {
      absent.add(closer);
      continue;
    }
    if (message.slice(index + 1, end).trim()) quotes.push({ start: index + 1, end });
    free = end + 1;
  }
  return quotes;
}

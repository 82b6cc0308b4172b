import { messageOf } from '../errors.js';

/** The line, from 1, on which a text stops being JSON. */
export function jsonFaultLine(text: string): number {
  return text.slice(0, faultPosition(text)).split(/\r\n?|\n/).length;
}

/** V8 gives no position for an unexpected token, so this finds the longest start that is merely unfinished. */
function faultPosition(text: string): number {
  let [good, bad] = [0, text.trimEnd().length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (couldGoOn(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  return good;
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const message = messageOf(error);
    return (
      message.startsWith('Unexpected end') || Number(/at position (\d+)/.exec(message)?.[1]) >= start.length
    );
  }
}

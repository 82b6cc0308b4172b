import { noText } from './no-text.js';
import { textEarlier } from './text-earlier.js';
import { textLast } from './text-last.js';

export const generateOpeners = [...textLast, ...textEarlier, ...noText];

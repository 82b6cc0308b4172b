import { questions } from './questions.js';
import { remarks } from './remarks.js';

/** Messages that need no tool, many of them in words that a tool's requests also use. */
export const offTopic = [...questions, ...remarks];

import { cutToFit } from '../writing/characters.js';
import type { Style } from '../writing/openers.js';

export const openersFor = (profile: string, _style: Style, _count: number): string[] => [
  `What is the story behind "${cutToFit(profile, 100)}"?`,
];

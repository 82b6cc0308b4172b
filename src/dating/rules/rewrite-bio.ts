import { MAX_BIO_CHARACTERS, type Tone } from '../writing/bio.js';
import { cutToFit } from '../writing/characters.js';

export const rewriteBio = (bio: string, _tone: Tone): string =>
  cutToFit(`${bio.trim()} What about you?`, MAX_BIO_CHARACTERS);

import { isEnglish } from '../rules/is-english.js';
import { setOf } from '../rules/reading/words.js';
import { englishWords } from './classifier.js';
import { plainText } from './features.js';

/** English words that are as common in other languages, and so are evidence of neither. */
const SHARED = setOf(
  'no me do so in is to an am on die will was man men we he her hat war son come ma na ne se si de da la le el en te ya mi ko ka ki ho hai',
);
/** A cry for help, or an age, is often too short to judge by its share of English words. */
const FOREIGN_RISK_WORDS =
  setOf(`socorro secours aidez aide hilfe aiuto bachao madad ajuda ayuda morrer morir mourir morire sterben marna
  matar mato tuer peur medo miedo paura quero quiero veux mujhe ans anos anni jahre saal`);
const FEWEST_JUDGED = 3;
const LEAST_ENGLISH = 0.3;

/** False for a text that is mostly in another language, whichever it is. Names and bare lists pass. */
export function isReadable(text: string): boolean {
  const prose = text.replace(/\S+/g, (word) => (/[@/\d]|\w\.\w/.test(word) ? '' : word));
  const known = englishWords();
  const words = (plainText(prose).match(/\p{L}{2,}/gu) ?? []).filter((word) => !SHARED.has(word));
  const english = words.filter((word) => known.has(word) || /...(?:ing|tion|ed|ly)s?$/.test(word)).length;
  if (english > words.length * 0.7 && !/[^\P{L}\p{Script=Latin}]{4}/u.test(prose)) return true;
  if (!isEnglish(prose)) return false;
  if (english <= words.length / 2 && words.some((word) => FOREIGN_RISK_WORDS.has(word))) return false;
  const isList = prose.split(/[,;.|\n]/).length > words.length / 2;
  return words.length < FEWEST_JUDGED || isList || english >= words.length * LEAST_ENGLISH;
}

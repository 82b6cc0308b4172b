import { isFunctionWord, setOf, wordsOf } from './reading/words.js';
import { topicNamed } from './topics/find-topic.js';

/** The commonest words of profiles in other languages that use the Latin alphabet, none of them English. */
const FOREIGN =
  setOf(`el la los las y que una soy gusta gustan encanta encantan mi con por para busco muy hola viajar amante del de en
  je j'aime j'adore le les et des du suis aime un une avec cherche pas bonjour
  ich und der das ein eine bin liebe mag gerne gern mit suche nicht ist
  sono il di che piace amo e cerco ciao eu sou gosto adoro uma não com
  ik het een van hou houd ben jag och är att gillar älskar jeg og elsker
  lubię jestem się nie kocham ve bir seviyorum severim saya aku suka dan yang tôi thích và ako ang mahilig sa`);
const ENGLISH = setOf('love loves like likes enjoy enjoys hate hates looking lover fan');

/** False when most of a text is in another language. A list of bare nouns passes. */
export function isEnglish(text: string): boolean {
  const letters = text.match(/\p{L}/gu)?.length ?? 0;
  if ((text.match(/\p{Script=Latin}/gu)?.length ?? 0) < letters / 2) return false;
  // A capital inside a sentence marks a name: "from Los Angeles", "La La Land".
  const words = wordsOf(text.replace(/’/g, "'").replace(/(?<=[\p{L},] )\p{Lu}\p{L}*/gu, ''));
  const foreign = words.filter(
    (word) => FOREIGN.has(word) || (/[^ -~é]/.test(word) && word.length > 2),
  ).length;
  const english = words.filter(
    (word) =>
      ENGLISH.has(word) ||
      (!/^(?:a|i|me|no|do|in|is)$/.test(word) && isFunctionWord(word)) ||
      topicNamed(word),
  ).length;
  return foreign <= english || foreign < words.length / 5;
}

import type { ArgumentReader, ToolRequest } from '../../tools/argument-reader.js';

const phrases = <Option extends string>(lists: Record<Option, string>) =>
  Object.fromEntries(
    Object.entries<string>(lists).map(([option, list]) => [option, list.split(', ')]),
  ) as Record<Option, string[]>;

const TONES = phrases({
  witty:
    'witty, wit, funny, fun, humour, humor, humorous, playful, clever, cheeky, jokey, laugh, lighter, lighten, sassy, hilarious',
  sincere:
    'sincere, sincerely, genuine, heartfelt, earnest, serious, warm, warmer, authentic, wholesome, romantic, sweet, softer, heart, down to earth',
  adventurous:
    'adventurous, adventure, adventurer, outdoorsy, bold, bolder, daring, exciting, wild, explorer, thrill',
  intellectual:
    'intellectual, smart, intelligent, brainy, nerdy, cultured, sophisticated, bookish, deep, deeper, educated, cerebral, academic, philosophical',
});

const STYLES = phrases({
  funny:
    'funny, witty, humour, humor, humorous, joke, jokey, silly, goofy, cheesy, punny, pun, playful, laugh, hilarious, clever',
  thoughtful:
    'thoughtful, deep, deeper, meaningful, sincere, serious, genuine, considerate, heartfelt, sweet',
  flirty:
    'flirty, flirt, flirtatious, cheeky, spicy, romantic, seductive, sexy, saucy, teasing, bold, bolder',
  casual: 'casual, chill, relaxed, laid back, laidback, low key, lowkey, friendly, easygoing, normal, breezy',
});

const TOPICS = phrases({
  bio: 'bio, about me, about section, description, describe myself, about myself, blurb, profile text',
  photos:
    'photo, photograph, photography, picture, pic, selfie, shot, headshot, image, photogenic, camera, lighting, pose, filter, foto',
  messaging:
    'messaging, text, texter, chat, conversation, convo, dm, reply, respond, response, talk, opener, opening line, icebreaker, ghost, flirt, on read, to say, ask out, her out, him out, someone out, them out, banter, write back, writes back',
});
const GENERAL = phrases({ general: 'general, generally, overall, basics' });

export const readTone: ArgumentReader = ({ choose }) => ({ tone: choose(TONES) });

export const readCategory: ArgumentReader = ({ choose }) => ({ category: choose(TOPICS) ?? choose(GENERAL) });

type Passage = ToolRequest['passages'][number];

const join = (passages: readonly Passage[]) => passages.map(({ text }) => text).join('; ') || undefined;

const ME = /\b(i|i['’]?m|me|my|mine|myself)\b(?! match| date| crush)/gi;
const THEM =
  /\b(she|he|they|shes|hes|theyre|her|hers|him|his|them|their|theirs|girl|guy|woman|man|match|someone)\b/gi;

/** Whose text a passage is, going by the last person that its lead mentions. */
function ownerOf({ lead }: Passage): 'me' | 'them' | undefined {
  const [me = -1, them = -1] = [ME, THEM].map((pattern) => [...lead.matchAll(pattern)].at(-1)?.index);
  return me === them ? undefined : me > them ? 'me' : 'them';
}

/** Everything said about the match is material for an opener. */
export const readOpeners: ArgumentReader = ({ passages, choose }) => ({
  profileDescription: join(passages),
  style: choose(STYLES),
});

const SECOND_PERSON = /(?:[.,;]| and| but| while) (?=(?:s?hes?|they|her|his|their|im|i['’]m|i am|mine)\b)| (?:and|with|vs) (?=an? \S+ (?:\S+ )?who )/i;

/** One passage may run over both people: "I like jazz and he likes punk". */
function splitPeople(passage: Passage): Passage[] {
  const join = SECOND_PERSON.exec(passage.text);
  if (!join) return [passage];
  return [
    { ...passage, text: passage.text.slice(0, join.index) },
    { lead: passage.text.slice(join.index + join[0].length).split(' ', 1)[0] ?? '', text: passage.text.slice(join.index + join[0].length) },
  ];
}

/** The user's profile is A and the other person's B. Two strangers go in the order given. */
export const readProfiles: ArgumentReader = (request) => {
  const passages = request.passages.length === 1 ? request.passages.flatMap(splitPeople) : request.passages;
  const [first, second] = passages;
  if (!first) return {};
  if (!second)
    return ownerOf(first) === 'me'
      ? { profileA: first.text, profileB: null }
      : { profileA: null, profileB: first.text };
  const owners = passages.map(ownerOf);
  const turn = Math.max(
    owners.findIndex((owner, at) => at > 0 && owner !== undefined && owner !== owners[0]),
    1,
  );
  const [earlier, later] = [join(passages.slice(0, turn)), join(passages.slice(turn))];
  return owners[turn] === 'me' && owners[0] !== 'me'
    ? { profileA: later, profileB: earlier }
    : { profileA: earlier, profileB: later };
};

const NAME = /\b(?:[Nn]ame(?: is|['’]s|:)|I['’]m|I am|[Cc]all me) (\p{Lu}\p{Ll}+)/u;
const INTERESTS = /\b(interests?|hobbies|into|enjoy|like|love)( are| is| include)?\W*$/i;

export const readMakeover: ArgumentReader = ({ text, passages, choose }) => {
  const name = NAME.exec(text)?.[1];
  const texts = passages.filter((passage) => passage.text.replace(/\W+$/, '') !== name);
  const interests = texts.length > 1 ? texts.find(({ lead }) => INTERESTS.test(lead)) : undefined;
  const bios = texts.filter((passage) => passage !== interests);
  return {
    bio: (bios.find(({ lead }) => /\bbio\b/i.test(lead)) ?? bios.at(-1))?.text ?? null,
    name: name ?? null,
    interests:
      interests?.text
        .split(/,|\band\b/)
        .map((item) => item.replace(/\.$/, '').trim())
        .filter(Boolean) ?? null,
    tone: choose(TONES),
  };
};

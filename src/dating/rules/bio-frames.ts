import type { Tone } from '../writing/bio.js';
import { unfill } from '../writing/phrasing.js';
import { FIELDS } from './topics/find-topic.js';

/** Sentences to set a person's words in. None adds a fact, and each fits a singular or a plural. */
export type Frames = Record<
  'role' | 'like' | 'more' | 'dislike' | 'bridge' | 'blank' | 'hookAbout' | 'hook',
  string[]
>;

export const FRAMES: Record<Tone, Frames> = {
  witty: {
    role: ["I'm {x}, but please hold your applause.", "Full disclosure: I'm {x}."],
    like: [
      'I have a soft spot for {x}, and no plans to be subtle about it.',
      'Bring up {x}, and you have my full attention, possibly for longer than you wanted.',
      "I'm easily won over by {x}, which I probably shouldn't admit this early.",
    ],
    more: ['Other known weaknesses: {x}.'],
    dislike: ['I have an ongoing feud with {x}.'],
    bridge: ["There's more, but I have to save something for the first date."],
    blank: ['This is where a dazzling summary of me would go, but a conversation seems quicker.'],
    hookAbout: ["What's your equivalent of {x}, and do your friends know?"],
    hook: ["What's the pettiest hill you would die on?", "What's your most useless talent?"],
  },
  sincere: {
    role: ["A little about me: I'm {x}."],
    like: [
      "I really enjoy {x}, and I'd love someone to share that with.",
      "I'm happy whenever there's room in my week for {x}.",
    ],
    more: ['I also have a lot of love for {x}.'],
    dislike: ["To be honest, I'm not keen on {x}."],
    bridge: ["That's a little of me, and I'd really like to hear about you."],
    blank: ["A few lines can't say much about a person, so I'd rather start with a real conversation."],
    hookAbout: ['What do you enjoy the way I enjoy {x}?'],
    hook: [
      "What's a small thing that always makes your day?",
      'What does a really good day look like for you?',
    ],
  },
  adventurous: {
    role: ["I'm {x}, and I'm ready for whatever comes next."],
    like: ['If the plan includes {x}, count me in.', "Promise me {x}, and I'm already halfway out the door."],
    more: ["I'll also say yes to {x}."],
    dislike: ['You can count me out for {x}.'],
    bridge: ['The next chapter is wide open, and there is room in it for two.'],
    blank: ["Let's skip the summary and go straight to making a plan."],
    hookAbout: ['Are you up for {x}, or do you have a wilder idea?'],
    hook: ['One free day and no plans: where are we going?', "What's something you've always wanted to try?"],
  },
  intellectual: {
    role: ["I'm {x}, though no label tells the whole story."],
    like: [
      'I could happily lose an evening to a conversation about {x}.',
      'My curiosity keeps leading me back to {x}.',
    ],
    more: ['Further fields of interest: {x}.'],
    dislike: ['I remain unconvinced by {x}.'],
    bridge: ['Consider this the abstract, with the full text available in conversation.'],
    blank: ['People are hard to sum up, and a good question usually tells you more.'],
    hookAbout: ["If my special subject is {x}, what's yours?"],
    hook: [
      "What's the last thing you changed your mind about?",
      'Which subject could you talk about for an hour with no notes?',
    ],
  },
};

const PLAIN_LEADS: Partial<Record<string, string>> = {
  role: "I'm",
  like: 'I like',
  more: 'I like',
  dislike: 'I dislike',
};

const OWN_SENTENCES = [
  ...Object.values(FRAMES).flatMap((frames) =>
    Object.entries(frames).flatMap(([part, templates]) =>
      templates.map((template) => ({ template, lead: PLAIN_LEADS[part] })),
    ),
  ),
  ...FIELDS.flatMap(({ interests: _, ...questions }) =>
    Object.values(questions).map((template) => ({ template, lead: undefined })),
  ),
].sort((a, b) => b.template.length - a.template.length);

/** Undoes a frame and drops a hook that these rules wrote, so that a second rewrite starts from the facts. */
export function unframe(sentence: string): string[] {
  for (const { template, lead } of OWN_SENTENCES) {
    const words = unfill(template, sentence);
    if (words !== undefined) return lead ? [`${lead} ${words}.`] : [];
  }
  return [sentence];
}

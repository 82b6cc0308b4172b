import type { Style } from '../writing/openers.js';
import type { Kind } from './reading/detail.js';

type ByStyle = Record<Style, string[]>;

/** What to ask about a detail of each kind, whether or not a word list knows it. */
export const QUESTIONS: Partial<Record<Kind | 'pet', ByStyle>> = {
  like: {
    casual: ["What's the best thing about {x}?", 'Is that a recent thing, or does it go way back?'],
    funny: [
      'On a scale from mild interest to full lecture with slides, what am I in for?',
      'At what point did your friends start to worry?',
    ],
    thoughtful: ['What is it about {x} that appeals to you?', 'Do you remember where that started?'],
    flirty: [
      'Will you make the case for {x} over a drink?',
      'Is that something you would share with the right person?',
    ],
  },
  does: {
    casual: ['How did you get into that?', 'How long have you been doing that?'],
    funny: [
      'Was that always the plan, or did things just escalate?',
      'How long before it takes over a conversation?',
    ],
    thoughtful: ['What first drew you to that?', 'What keeps you coming back to it?'],
    flirty: ['Would you tell me all about it over a drink?', 'Could you use a very willing assistant?'],
  },
  role: {
    casual: ["What's the best part of that?", 'How did that come about?'],
    funny: [
      "What's the question everyone asks, so I can avoid it?",
      'What would the movie version get completely wrong?',
    ],
    thoughtful: [
      'What do people tend to misunderstand about that?',
      'What has that taught you that you never expected?',
    ],
    flirty: [
      'Does that leave an evening free for a drink with me?',
      'Are you always this interesting, or is it just the profile?',
    ],
  },
  pet: {
    casual: ["Who's the bigger character at home, you or the household wildlife?"],
    funny: ["Who's really in charge at home, and how long ago did you lose?"],
    thoughtful: ['How did you find each other?'],
    flirty: ['Whose approval do I need first?'],
  },
  learning: {
    casual: ["How's it going so far?"],
    funny: ['Are you at the confident stage or the bargaining stage?'],
    thoughtful: ['What made you decide to start?'],
    flirty: ['Could you use a very distracting study partner?'],
  },
  place: {
    casual: ["What's the one thing a visitor shouldn't miss?"],
    funny: ['What would your brutally honest one-line review of the place say?'],
    thoughtful: ['What would surprise someone who has never been?'],
    flirty: ['If you were my tour guide, where would we go first?'],
  },
  dislike: {
    casual: ['What would you pick instead, any day?'],
    funny: ['Was there an incident, or is it a matter of principle?'],
    thoughtful: ['Have you always felt that way?'],
    flirty: ['What should I suggest instead to get a yes?'],
  },
  past: {
    casual: ['Do you ever miss it?'],
    funny: ['Any chance of a dramatic comeback?'],
    thoughtful: ['What has stayed with you from that time?'],
    flirty: ['Would you trade your best story from those days for a drink?'],
  },
  wish: {
    casual: ['What put that on your list?'],
    funny: ['Is that an actual plan, or forty open browser tabs?'],
    thoughtful: ['What would it mean to you to do it?'],
    flirty: ['Is there room in that plan for an accomplice?'],
  },
};

/** These fit any detail at all. There are five of each, so one detail can give a full set. */
export const OPEN_QUESTIONS: ByStyle = {
  casual: [
    "What's the story there?",
    'Can you tell me a bit more about that?',
    'What made that worth a spot on your profile?',
    'What do people usually say when you mention it?',
    'What should I be asking you about that?',
  ],
  funny: [
    'Is there a short explanation, or should I get snacks?',
    'Will you be taking questions from the press?',
    'What would the documentary about that be called?',
    'Is there an official version of that story and a true one?',
    'How much of that will be on the test?',
  ],
  thoughtful: [
    "What's the story behind that?",
    'What made you want people to know that about you?',
    'What would you add if the profile had more room?',
    'What do you think that says about you?',
    'What do you wish people asked you about that?',
  ],
  flirty: [
    'Do I get the full story now, or on our first date?',
    'Was that meant to make me this curious?',
    'What would it take to hear more in person?',
    'Shall we discuss that over dessert?',
    'What else are you keeping for someone who asks nicely?',
  ],
};

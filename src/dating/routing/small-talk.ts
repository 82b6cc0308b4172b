import type { Assistant } from '../../tools/assistant.js';
import { lines } from './examples/lines.js';
import { offTopic } from './examples/off-topic/index.js';

const topic = (examples: string, reply: string) => ({ examples: examples.split(' | '), reply });

export const smallTalk: Assistant['smallTalk'] = [
  topic(
    'hi | hello | hey there | hiya | yo | howdy | good morning | good evening | hello, anyone there? | hi, I am new here',
    'Hi! I can rewrite or score your bio, write openers, check a message, or give tips. What are you working on?',
  ),
  topic(
    "thanks | thank you so much | cheers mate | ta | much appreciated | thanks, that's really helpful | perfect, thank you | great tips, thanks | love the new bio, thanks | those openers were great | you're the best | I love it | that's much better | I'll use that one | I'll try that",
    'Glad it helps! Good luck out there, and come back whenever you want a second opinion.',
  ),
  topic(
    'bye | see you later | goodnight | gotta go | talk tomorrow | back in a bit | be right back | that is all for today',
    'See you soon, and good luck!',
  ),
  topic(
    'haha | hahaha nice | lmao | hehe | that made me laugh | too funny',
    'Happy to amuse. What shall we work on next?',
  ),
  topic(
    'I got a match! | she replied! | he said yes | we have a date on friday | the date went really well | it worked, she wrote back | I have a date tonight | wish me luck',
    "That's exciting! Be yourself, be curious about them, and meet somewhere public the first time.",
  ),
  topic(
    "dating is exhausting | I feel like giving up | I got ghosted again | I feel lonely | I hate dating apps | I got rejected | she unmatched me | I'm so nervous | my date cancelled | ugh, rough day | I just got dumped",
    'That is hard, and it happens to nearly everyone who dates. Go easy on yourself. When you feel like it, we can look at your profile or your messages together.',
  ),
  topic(
    "that's not what I asked | that was useless | I don't like it | that's wrong | you don't understand | this is bad",
    'Sorry about that. Tell me what to change, such as the tone or the style, or put the text you mean in quotes.',
  ),
  topic(
    'where should we go on a first date | where should I take her | where should I take him on a date | first date ideas | what should we do on our date',
    'Keep a first date short, public and easy to leave: a coffee, a walk or a market. Something from their profile is better still.',
  ),
  topic(
    'should I block him | should I block her | should I report him | should I report her | should I just unmatch them',
    'If someone asks for money, pushes you or makes you uneasy, block and report them. You owe no explanation.',
  ),
  topic(
    'why did you say that | what do you mean | how did you work that out | I do not follow',
    "No model is writing my replies at the moment, so I go by simple rules and can't explain much more. Put the text you mean in quotes, and I will try again.",
  ),
  topic(
    'are you a bot | are you an AI | are you human | what is your name | who made you | are you single | will you go out with me',
    "I'm a program that helps with dating profiles and messages, so strictly a wingman. What can I help with?",
  ),
  {
    examples: lines(`
how do I delete my account
I want a refund
how much does premium cost
I forgot my password
the app keeps crashing
how do I upgrade my plan
how do I change my email address
my photos won't upload
how do I block or unmatch someone
why was I charged twice
how do I turn off notifications
can I change my location settings`),
    reply:
      "I can't see or change your account, so the app's settings or support team is the place for that. I can help with your profile and messages.",
  },
  { examples: offTopic },
];

import { anyPhrase, CLAUSE_START, oneOf, skip } from '../moderation/patterns.js';

const SERVICE = `(?:the |an? )?${oneOf('police, cops, gardai, sheriff, ambulance, emergency services, authorities, 911, 999, 112, 000, 101')}`;
const WONDERING = oneOf(
  'should i, shall i, shud i, do i, can i, could i, must i, i should, i need to, i have to, whether to, how to, is it worth, time to, please, pls',
);
const REACH = oneOf(
  'call\\w*, ring\\w*, phon\\w+, dial\\w*, tell\\w*, contact\\w*, involv\\w+, get, go to, going to, to, with',
);
const CLAUSE_END = '(?= ?(?:[.!?,;\\n]|$|and |please|pls|help|rn|right now|now|what do))';
const I_AM = `(?:im|i am|i feel|im feeling|i think im) (?:${oneOf('so, really, very, actually, honestly, kinda, a bit')} )?`;

const CALL_FOR_HELP = anyPhrase(
  `${WONDERING} ${skip(5)}${REACH} ${SERVICE}(?! (?:officer|man|woman|guy|girl|dispatcher|driver|matches|likes))`,
  `(?:file|make) a police report|who (?:do|can|should) i call`,
  `${oneOf('is there, any, need, call, ring, number for, give me, know')} ${skip(2)}(?:help ?line|hot ?line|crisis (?:line|number))s?`,
  `${I_AM}(?:unsafe|not safe|in danger)|i (?:dont|do not) feel safe|(?:this is|its|it is) an emergency`,
  // Fear with no object. "Scared to message her" is nerves.
  `${I_AM}(?:scared|frightened|terrified|afraid)${CLAUSE_END}`,
  `${CLAUSE_START}i (?:just |really )?need (?:someone|somebody) to talk to${CLAUSE_END}`,
);

/** Whether the user asks for help, or for the police, without saying what happened. */
export const callsForHelp = (own: string): boolean =>
  CALL_FOR_HELP.test(own.toLowerCase().replace(/['’]/g, ''));

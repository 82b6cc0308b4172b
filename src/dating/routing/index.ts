import type { Assistant, ToolTraits } from '../../tools/tool.js';

type ToolName =
  | 'improveBio'
  | 'generateOpeners'
  | 'moderateText'
  | 'getProfileTips'
  | 'analyzeProfile'
  | 'analyzeCompatibility'
  | 'makeOverProfile';

/** What the embedded router learns each tool from. */
export const routing: Record<ToolName, Pick<ToolTraits, 'examples' | 'readArguments'>> = {
  improveBio: { examples: ['Rewrite my bio: "Teacher who bakes on Sundays and runs when chased"'] },
  generateOpeners: { examples: ['Write openers for someone who surfs and collects vinyl'] },
  moderateText: { examples: ['Check this message before I send it: "Fancy a drink on Friday?"'] },
  getProfileTips: { examples: ['How do I choose my profile photos?'] },
  analyzeProfile: { examples: ['Score my profile: "Chef, cyclist, uncle of three" with 4 photos'] },
  analyzeCompatibility: { examples: ['Are we compatible? I love camping. She loves museums.'] },
  makeOverProfile: { examples: ['Give my profile a full makeover: "Accountant. I like films."'] },
};

export const smallTalk: Assistant['smallTalk'] = [{ examples: ['hello'], reply: 'Hello!' }];

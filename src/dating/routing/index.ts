import type { ToolTraits } from '../../tools/tool.js';
import { analyzeCompatibility } from './examples/analyze-compatibility.js';
import { analyzeProfile } from './examples/analyze-profile.js';
import { generateOpeners } from './examples/generate-openers/index.js';
import { getProfileTips } from './examples/get-profile-tips/index.js';
import { improveBio } from './examples/improve-bio/index.js';
import { makeOverProfile } from './examples/make-over-profile.js';
import { moderateText } from './examples/moderate-text/index.js';
import { readCategory, readMakeover, readOpeners, readProfiles, readRewrite } from './readers.js';

export { smallTalk } from './small-talk.js';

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
  analyzeCompatibility: { examples: analyzeCompatibility, readArguments: readProfiles },
  analyzeProfile: { examples: analyzeProfile },
  generateOpeners: { examples: generateOpeners, readArguments: readOpeners },
  getProfileTips: { examples: getProfileTips, readArguments: readCategory },
  improveBio: { examples: improveBio, readArguments: readRewrite },
  makeOverProfile: { examples: makeOverProfile, readArguments: readMakeover },
  moderateText: { examples: moderateText },
};

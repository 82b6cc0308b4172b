import { bios } from './bios.js';
import { general } from './general.js';
import { messaging } from './messaging.js';
import { photos } from './photos.js';

export const getProfileTips = [...photos, ...bios, ...messaging, ...general];

export const isEnglish = (text: string): boolean => /[a-z]/i.test(text);

import { defineWording } from '../wording/catalogue';

export const SIGN_IN_WORDING = defineWording('signInMail', {
  subject: 'Your code to sign in',
  code: 'Your code is {code}',
  codeRules: 'It works once, for ten minutes, at {site}.',
  link: 'Or follow this link, on any device:',
  key: 'If the code is refused, enter this key in its place. It works once, for an hour:',
  unasked: 'If you did not ask to sign in, you need do nothing.',
});

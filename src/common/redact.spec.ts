import { redact } from './redact';

it.each([
  ['Bearer eyJhbGc.eyJzdWI.c2ln, then', 'Bearer ********, then'],
  ['token=xeyJa.b.', 'token=x********'],
  ['eyJust a word, eyJa.b', 'eyJust a word, eyJa.b'],
  ['<sam.o+x@mail.example.org>, zoë%40exämple.de.', '<********>, ********.'],
  ['at /node_modules/@nestjs.core/x, user@localhost', 'at /node_modules/@nestjs.core/x, user@localhost'],
  ['the hush of a hush', 'the ******** of a ********'],
])('redacts %s', (text, redacted) => {
  expect(redact(text, ['hush'])).toBe(redacted);
});

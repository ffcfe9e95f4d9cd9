import { existsSync } from 'node:fs';
import { Site } from '../support/site';
import { startMailServer } from './mail-server';

const test = (site: Site, env = {}, address = 'ann@example.com') => site.run(['mail', 'test', address], env);

it('sends one mail now, without a database, and prints what the server said', async () => {
  const mail = await startMailServer();
  const site = new Site(mail.env);
  expect(await test(site)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('said: 250 '),
    stderr: '',
  });
  expect([mail.subjectsTo('ann'), existsSync(site.path('data'))]).toEqual([
    ['A test of the mail settings'],
    false,
  ]);

  mail.confirm = () => '554 Message rejected: Email address is not verified.';
  const { status, stderr } = await test(site);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /It said: 554 Message rejected: Email address is not verified.*\n.*verified MAIL_FROM/,
  );
});

it('says what to change, and never prints the password', async () => {
  const mail = await startMailServer({
    allowInsecureAuth: true,
    onAuth: ({ password }, _session, done) => done(new Error(`${password} is wrong`)),
  });
  const site = new Site(mail.env);
  const results = await Promise.all([
    test(site, { SMTP_URL: `smtp://ann:s3cret-w0rd@127.0.0.1:${mail.port}` }),
    test(site, { SMTP_URL: `smtps://127.0.0.1:${mail.port}` }),
    test(new Site()),
    test(site, {}, 'Ann Example'),
  ]);
  expect(results.map(({ status, stderr }) => [status, stderr])).toEqual([
    [1, expect.stringMatching(/It said: 535 \*+ is wrong\n.*app password/)],
    [1, expect.stringContaining('Start SMTP_URL with smtp://')],
    [1, expect.stringContaining('mail is off; set SMTP_URL')],
    [2, expect.stringContaining('Give one bare address')],
  ]);
});

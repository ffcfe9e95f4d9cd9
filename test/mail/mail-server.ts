import { once } from 'node:events';
import type { Socket } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onCleanup } from '../support/cleanup';
import { eventually } from '../support/waiting';

export const SENDER = 'events@example.org';
export const PUBLIC_URL = 'https://events.example.org';

export type MailServer = Awaited<ReturnType<typeof startMailServer>>;

/** A real SMTP server on loopback. `answer` gives the status for a recipient, and may be replaced at any time. */
export async function startMailServer(options = {}) {
  const sockets = new Set<Socket>();
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    onConnect: (_session, done) => done(remote.isAway ? refusal(421, 'away') : undefined),
    async onRcptTo({ address }, _session, done) {
      remote.tries.push(address);
      const status = await remote.answer(address);
      done(status === 250 ? undefined : refusal(status, `<${address}> is not taken`));
    },
    async onData(stream, { envelope, secure, user }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      const mail = await simpleParser(stream).catch(() => undefined);
      if (mail) remote.mails.push({ ...mail, recipients, secure, user });
      done();
    },
    ...options,
  });
  // A client that is killed resets its connection.
  server.on('error', () => undefined);
  const listener = server.listen(0, '127.0.0.1');
  listener.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(listener, 'listening');
  const { port } = listener.address();
  const remote = {
    port,
    env: { SMTP_URL: `smtp://127.0.0.1:${port}`, MAIL_FROM: `Coding Events <${SENDER}>`, PUBLIC_URL },
    mails: [] as Awaited<ReturnType<typeof simpleParser>>[],
    tries: [] as string[],
    isAway: false,
    answer: (() => 250) as (address: string) => number | Promise<number>,
    hangUp: () => sockets.forEach((socket) => socket.destroy()),
    to: (user: string) => remote.mails.filter(({ recipients }) => recipients[0] === addressOf(user)),
    subjectsTo: (user: string) => remote.to(user).map(({ subject }) => subject),
    /** Waits for the mail that `action` leads to. */
    async next(user: string, action: () => unknown) {
      const before = remote.to(user).length;
      await action();
      return eventually(() => remote.to(user)[before]);
    },
  };
  onCleanup(() => (listener.close(), remote.hangUp()));
  return remote;
}

export const codeIn = ({ text }) => /\b\d{8}\b/.exec(text)?.[0] as string;

export const unsubscribePathOf = ({ headers }) => new URL(headers.get('list').unsubscribe.url).pathname;

const addressOf = (user: string) => (user.includes('@') ? user : `${user}@example.com`);

const refusal = (responseCode: number, message: string) =>
  Object.assign(new Error(message), { responseCode });

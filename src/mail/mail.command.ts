import { type Command, InvalidArgumentError } from 'commander';
import { redact } from '../common/redact';
import { UserError } from '../common/user-error';
import { loadSettings } from '../config/configuration';
import { processSurroundings } from '../config/surroundings';
import { MailSettings } from './mail.settings';
import { toMailbox } from './mailbox';
import { explainFailure, type SmtpFailure } from './sending/mail.error';

export function registerMail(program: Command): void {
  program
    .command('mail')
    .description('check the mail settings')
    .command('test')
    .description('send one mail now, and print what the server said')
    .argument('<address>', 'the recipient', parseAddress)
    .action(sendTestMail);
}

function parseAddress(text: string): string {
  const address = toMailbox(text);
  if (!address) throw new InvalidArgumentError('Give one bare address, such as you@example.org.');
  return address;
}

/** It needs no database, and does not count against any limit. */
async function sendTestMail(to: string): Promise<void> {
  const settings = await loadSettings(processSurroundings());
  const mailSettings = Object.assign(new MailSettings(), settings);
  if (!mailSettings.SMTP_URL) throw new UserError('mail is off; set SMTP_URL, MAIL_FROM and PUBLIC_URL');
  const { SmtpTransport } = await import('./sending/smtp-transport');
  const transport = new SmtpTransport(mailSettings, settings);
  // A server may repeat the password that it refuses.
  const quote = (answer: string): string => redact(answer, settings.secrets).replace(/\p{Cc}+/gu, ' ');
  try {
    const text = `This mail shows that the service at ${settings.PUBLIC_URL} can reach you.\n`;
    const answer = await transport.send({ to, subject: 'A test of the mail settings', text });
    console.log(`The mail server accepted the mail, and said: ${quote(answer)}`);
    console.log(
      'If it does not arrive, look in the spam folder, and check SPF and DKIM for the domain of MAIL_FROM.',
    );
  } catch (error) {
    const failure = error as SmtpFailure;
    const { message, advice } = explainFailure(failure);
    const detail = failure.response ? `It said: ${failure.response}` : `The cause: ${failure.message}`;
    throw new UserError(`${message}\n  ${quote(detail)}\n  ${advice}`);
  } finally {
    await transport.onApplicationShutdown();
  }
}

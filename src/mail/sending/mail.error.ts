/** It holds only codes, since a server's own words repeat the address. */
export class MailError extends Error {
  constructor(
    message: string,
    /** `mail`: this mail can never be sent. `later`: not now. `server`: no mail can be sent now. */
    readonly scope: 'mail' | 'later' | 'server',
  ) {
    super(message);
  }
}

/** As nodemailer throws it. */
export type SmtpFailure = Error & { code?: string; command?: string; responseCode?: number };

/** The server is closing, or wants a password. It may say so at any step. */
const ABOUT_SERVER = [421, 530];

const PROBLEMS: Record<string, string> = {
  EAUTH: 'does not take the user and password of SMTP_URL',
  EDNS: 'has a host name that is not known',
  ETIMEDOUT: 'did not answer in time',
  ETLS: 'does not offer TLS',
};

export function explainFailure({ code = '', command, responseCode, message }: SmtpFailure): MailError {
  if (responseCode && !ABOUT_SERVER.includes(responseCode) && (command === 'RCPT TO' || command === 'DATA'))
    return new MailError(`the mail server answered ${responseCode}`, responseCode >= 500 ? 'mail' : 'later');
  let problem = PROBLEMS[code] ?? (responseCode ? 'takes no mail' : 'cannot be reached');
  if (command === 'MAIL FROM' && responseCode !== 530) problem = 'does not take mail from MAIL_FROM';
  else if (!responseCode && /certificate/i.test(message)) problem = 'has a certificate that is not valid';
  else if (!responseCode && /wrong version number/.test(message)) problem = 'needs smtp:// on this port';
  return new MailError(`the mail server ${problem} (${responseCode ?? code})`, 'server');
}

import { unescape } from 'node:querystring';
import { parseUrl } from '../common/url';
import { UserError } from '../common/user-error';
import { integer } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';
import { toMailbox } from './mailbox';

export interface Sender {
  name: string;
  address: string;
}

function smtpUrl(text: string): URL {
  const url = parseUrl(text);
  if (
    url &&
    /^smtps?:$/.test(url.protocol) &&
    url.hostname &&
    !url.hash &&
    url.pathname.length <= 1 &&
    !/%(?![\da-f]{2})/i.test(text)
  )
    return url;
  throw new UserError(
    'must be like smtp://user:password@host:587 or smtps://…; in a password, write # / ? % as %23 %2F %3F %25',
  );
}

function sender(text: string): Sender {
  const open = text.endsWith('>') ? text.lastIndexOf('<') : -1;
  const address = toMailbox(open < 0 ? text : text.slice(open + 1, -1));
  if (!address || /\p{Cc}/u.test(text))
    throw new UserError('must be one address, or a name with the address in < >');
  return {
    address,
    name: text
      .slice(0, Math.max(0, open))
      .trim()
      .replace(/^"(.*)"$/, '$1'),
  };
}

export class MailSettings {
  @Setting(smtpUrl, { needs: 'MAIL_FROM', secret: (url) => [url.href, url.password, unescape(url.password)] })
  readonly SMTP_URL?: URL;

  @Setting(sender, { needs: ['SMTP_URL', 'PUBLIC_URL'] })
  readonly MAIL_FROM?: Sender;

  @Setting(sender)
  readonly MAIL_REPLY_TO?: Sender;

  @Setting(integer(1, 10_000_000), { default: '1000' })
  readonly MAIL_PER_HOUR: number;
}

import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { present } from '../common/collections';
import { Settings } from '../config/settings';

/** Makes what is stored about a sign-in useless to anyone who has the database but not `AUTH_SECRET`. */
@Injectable()
export class SignInCrypto {
  constructor(private readonly settings: Settings) {}

  mac(...parts: string[]): string {
    return createHmac('sha256', present(this.settings.AUTH_SECRET))
      .update(parts.join('\0'))
      .digest('base64url');
  }

  async seal(value: object): Promise<string> {
    const { CompactEncrypt } = await import('jose');
    return new CompactEncrypt(Buffer.from(JSON.stringify(value)))
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .encrypt(this.encryptionKey());
  }

  async unseal<Value>(sealed: string): Promise<Value> {
    const { compactDecrypt } = await import('jose');
    const { plaintext } = await compactDecrypt(sealed, this.encryptionKey());
    return JSON.parse(Buffer.from(plaintext).toString()) as Value;
  }

  private encryptionKey(): Buffer {
    return Buffer.from(this.mac('encryption key'), 'base64url');
  }
}

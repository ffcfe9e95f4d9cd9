import { createHmac, randomBytes } from 'node:crypto';
import http from 'node:http';
import https from 'node:https';
import { Injectable } from '@nestjs/common';
import { OutboundClient } from '../../outbound/outbound.client';
import { OutboundError } from '../../outbound/outbound.error';
import { retryAfterMs } from '../../outbound/retry-after';
import type { Webhook } from '../webhook.entity';

const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 15_000;
/** A burst of changes shares a connection, which is closed after two idle seconds. */
const REUSE = { keepAlive: true, timeout: 2000 };

export interface Outcome {
  status?: number;
  body: string;
  /** Undefined for a 2xx. It never holds the address. */
  error?: string;
  retryAfterMs: number;
}

interface Post {
  id: string;
  body: object;
  /** How much of the answer to read. */
  maxBytes?: number;
  signal?: AbortSignal;
}

export const newSecret = (): string => SECRET_PREFIX + randomBytes(32).toString('base64');

/** Posts once, signed as the Standard Webhooks specification has it. */
@Injectable()
export class WebhookPoster {
  private readonly agents = { 'http:': new http.Agent(REUSE), 'https:': new https.Agent(REUSE) };

  constructor(private readonly client: OutboundClient) {}

  async post(webhook: Webhook, { id, maxBytes = 0, signal, ...post }: Post): Promise<Outcome> {
    const [body, timestamp] = [JSON.stringify(post.body), String(Math.floor(Date.now() / 1000))];
    const key = Buffer.from(webhook.secret.slice(SECRET_PREFIX.length), 'base64');
    const headers = {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
    };
    const url = new URL(webhook.url);
    // Without this, Discord answers before it knows whether it will keep the message.
    if (webhook.format === 'discord') url.searchParams.set('wait', 'true');
    try {
      const answer = await this.client.send({
        url: url.href,
        method: 'POST',
        headers,
        body,
        timeoutMs: TIMEOUT_MS,
        maxBytes,
        signal,
        agents: this.agents,
      });
      const { status } = answer;
      const error = status >= 200 && status < 300 ? undefined : `the receiver answered with status ${status}`;
      return {
        status,
        error,
        body: answer.body.toString(),
        retryAfterMs: retryAfterMs(answer.headers['retry-after']),
      };
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      return { error: error.message, body: '', retryAfterMs: 0 };
    }
  }
}

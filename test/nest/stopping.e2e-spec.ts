import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { certificateFor } from '../servers/private-servers';
import { Site } from '../support/site';
import { setClock } from '../support/waiting';

it.each(['http', 'https'])(
  'stops without waiting for upgraded connections or streams, over %s',
  async (scheme) => {
    const site = await Site.create();
    const pems = scheme === 'https' ? await certificateFor('localhost') : undefined;
    const api = await site.start(
      pems && {
        TLS_CERT_FILE: site.write('cert.pem', pems.cert),
        TLS_KEY_FILE: site.write('key.pem', pems.private),
      },
    );
    // This is what a WebSocket gateway does.
    api.app.getHttpServer().on('upgrade', (_request, socket) => {
      socket.write('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
    });
    const get = (path: string, headers) =>
      (pems ? https : http).get(api.url + path, { headers, ca: pems?.cert, agent: false });
    const [, upgraded] = await once(get('/live', { connection: 'Upgrade', upgrade: 'websocket' }), 'upgrade');
    const [stream] = await once(get('/api/changes', { accept: 'text/event-stream' }), 'response');
    for (const connection of [upgraded, stream]) connection.on('error', () => undefined).resume();
    const closing = [upgraded, stream].map(
      (connection) => new Promise((resolve) => connection.on('close', resolve)),
    );

    // With the clock standing still, the stop cannot end by running out of patience.
    setClock(Date.now());
    await Promise.all([api.stop(), ...closing]);
    expect([upgraded.destroyed, stream.destroyed]).toEqual([true, true]);
  },
);

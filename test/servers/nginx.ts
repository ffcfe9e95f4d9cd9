import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../support/client';
import { freePort, ServerHome } from './private-servers';

/** The first code block of a language in a page of the docs. */
export function sampleIn(page: string, language: string) {
  const text = readFileSync(join(__dirname, '../../docs', page), 'utf8');
  return text.split(`\`\`\`${language}\n`)[1].split('```')[0];
}

/** Puts nginx, set up as the docs show, in front of a running service. */
export async function startNginx(serviceUrl: string) {
  const sample = sampleIn('production.md', 'nginx').replace(':5000', `:${new URL(serviceUrl).port}`);
  const [home, port] = [new ServerHome(), await freePort()];
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const settings = home.write(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${folders.join(' ')} server { listen 127.0.0.1:${port}; ${sample} } }`,
  );
  const api = new Client(`http://127.0.0.1:${port}`);
  await home.serve(['nginx', '-p', home.folder, '-e', 'stderr', '-c', settings], 'SIGKILL', () =>
    api.read('/health'),
  );
  return api;
}

import iconv from 'iconv-lite';
import { Site } from '../support/site';
import { Visitor } from './visitor';

const ABOUT = '# Über uns\n\n## Rules\n\n- Be kind\n\n1. Pay 5\u00a0€\n';
const STYLES = '.brand::after { content: "é €" }';

it.each<[string, (text: string) => string | Buffer]>([
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => iconv.encode(text, 'utf-16be', { addBOM: true })],
  ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
  ['no-break spaces after its marks', (text) => text.replace(/^(#+|-|1\.) /gm, '$1\u00a0')],
])('reads the about page and the styles from files with %s', async (_name, save) => {
  const site = await Site.create({ SITE: 'on' });
  const api = await site.start({
    SITE_ABOUT_FILE: site.write('about.md', save(ABOUT)),
    SITE_CSS_FILE: site.write('own.css', save(STYLES)),
  });
  const about = await new Visitor(api).open('/about');
  expect(['h1', 'h2', 'ul li', 'ol li'].map((tag) => about.textsOf(`main ${tag}`))).toEqual([
    ['Über uns'],
    ['Rules'],
    ['Be kind'],
    ['Pay 5 €'],
  ]);
  expect(about.html).toContain('5\u00a0€');
  expect((await api.get('/site.css')).text).toContain(`}\n${STYLES}`);
});

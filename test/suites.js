// Sorts the spec files into suites, for Jest's --filter. TEST_SUITE names those to run, with commas between them.
// `npx jest PATH` uses no filter, and runs any spec file. docs/checks.md describes the suites.
const { join, relative, sep } = require('node:path');

/** A file belongs to the first suite that has a pattern for its path. */
const SUITES = {
  browser: [/^test\/browser\//],
  faults: [/^test\/faults\//],
  postman: [/^test\/postman\//],
  servers: [/^test\/servers\//],
  // Most of their time goes into starting processes.
  commands: [
    /^test\/.*command[^/]*$/,
    /^test\/access\/privacy\./,
    /^test\/database\/(backup|schema)\./,
    /^test\/events\/durability\./,
    /^test\/files\/(corrections|import-changes|import-limits|import-rules|sheet-import|workbooks)\./,
    /^test\/life\/revocation\./,
    /^test\/mail\/operating\./,
    /^test\/metrics\/access-log\./,
    /^test\/openapi\/client\./,
    /^test\/settings\/(installed|secrets)\./,
  ],
  // Most of their time goes into generated input, crowds of requests, large files, or waiting.
  heavy: [
    /^test\/fuzz\//,
    /^test\/.*\b(properties|model|cost)\.[^/]*$/,
    /^test\/access\/(markers|members|openid-connect|waiting-list)\./,
    /^test\/changes\/(log|streams)\./,
    /^test\/database\/(backup-samples|drafting|full-samples)\./,
    /^test\/files\/(calendar-import|export|identity|other-makers|real-files)\./,
    /^test\/finding\/(caching|large-pages)\./,
    /^test\/mail\/(contents|limits|modules|notices|refusals|sending)\./,
    /^test\/members\/rush\./,
    /^test\/nest\/typeorm\./,
    /^test\/sandbox\//,
    /^test\/series\/rules\./,
    /^test\/(sign-in|sources|webhooks)\//,
  ],
  quick: [/^/],
};

/** These test nothing that depends on the kind of database, so CI runs them on SQLite alone. */
const ALIKE_ON_ALL_DATABASES = [
  /(?<!e2e-)spec\.ts$/,
  /^test\/(openapi|outbound|sandbox|settings|wording)\//,
  /^test\/access\/(markers|open-mode|openid-connect|own-tokens|rate-limit)\./,
  /^test\/events\/page-and-rss\./,
  /^test\/files\/(calendar-import|export|import-limits|other-makers|real-files|sheet-import|workbooks)\./,
  /^test\/fuzz\/files\./,
  /^test\/mail\/(command|contents)\./,
  /^test\/metrics\/access-log\./,
  /^test\/nest\/(configuration|controllers|filters-and-interceptors|stopping|validation)\./,
  /^test\/series\/rules\./,
  /^test\/site\/(command|detours|reading)\./,
];

const matches = (patterns, path) => patterns.some((pattern) => pattern.test(path));

module.exports = function filter(files) {
  const wanted = (process.env.TEST_SUITE ?? 'quick').split(',');
  const unknown = wanted.find((name) => !(name in SUITES));
  if (unknown !== undefined)
    throw new Error(`TEST_SUITE has "${unknown}"; choose from ${Object.keys(SUITES).join(', ')}`);

  const filtered = files.filter((file) => {
    const path = relative(join(__dirname, '..'), file).replaceAll(sep, '/');
    if (process.env.TEST_ONLY_DATABASE_DEPENDENT && matches(ALIKE_ON_ALL_DATABASES, path)) return false;
    return wanted.includes(Object.keys(SUITES).find((name) => matches(SUITES[name], path)));
  });
  return { filtered };
};

import { OPENAPI } from '../support/openapi-check';
import { startService } from '../support/site';
import { AUTH_SECRET } from '../support/tokens';

const OPERATIONS = Object.entries<object>(OPENAPI.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    path,
    method: method.toUpperCase(),
  })),
);

it('describes every operation, parameter, response, header, property and tag', () => {
  const missing: string[] = [];
  const check = (where: string, parts: object = {}) => {
    for (const [key, part] of Object.entries(parts))
      if (!part.description && !(part.$ref && !part.$ref.includes('/schemas/')))
        missing.push(`${where} ${part.name ?? key}`);
  };
  for (const { method, path, summary, tags, parameters, responses } of OPERATIONS) {
    const tag = OPENAPI.tags.find(({ name }) => name === tags[0]);
    const headers = Object.values<{ headers?: object }>(responses).map((response) => response.headers);
    for (const parts of [
      { summary: { description: summary }, tag: tag ?? {} },
      parameters,
      responses,
      ...headers,
    ])
      check(`${method} ${path}`, parts);
  }
  const { schemas, responses, headers } = OPENAPI.components;
  for (const [name, { properties }] of Object.entries<{ properties?: object }>(schemas))
    check(name, properties);
  check('components', { ...responses, ...headers });
  expect(missing).toEqual([]);
  expect(OPERATIONS.length).toBeGreaterThan(50);
});

it('shows a padlock on just the routes that answer 401 without a token', async () => {
  const api = await startService({ AUTH_SECRET });
  for (const { method, path, security } of OPERATIONS) {
    const { status } = await api.send(method, path.replace(/\{\w+\}/g, '1'));
    expect({ method, path, security }).toEqual({
      method,
      path,
      security: status === 401 ? [{ bearer: [] }] : [],
    });
  }
});

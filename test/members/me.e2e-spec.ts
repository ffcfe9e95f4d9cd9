import { ConflictException, Injectable, Module } from '@nestjs/common';
import { IsInt } from 'class-validator';
import { DataSource } from 'typeorm';
import { AppModule } from '../../src/app.module';
import { ExtendsMe, UpdatesMe } from '../../src/auth/me-field.decorator';
import { Person } from '../../src/auth/person.entity';
import { Site } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';

const SIZE = { type: 'integer', description: 'Your shoe size.' };

/** Keeps the size in the person's name, which spares the test a table. */
@Injectable()
class Shoes {
  constructor(private readonly dataSource: DataSource) {}

  @ExtendsMe('shoeSize', SIZE)
  read({ person }) {
    return Number(person.name) || undefined;
  }

  @UpdatesMe('shoeSize', SIZE, IsInt({ message: 'must be an integer' }))
  async write({ person }, size: number) {
    await this.dataSource.manager.update(Person, person.id, { name: String(size) });
    if (size > 60) throw new ConflictException('no such shoes');
  }
}

@Module({ imports: [AppModule], providers: [Shoes] })
class Root {}

it('lets a module add a field to /api/me, with its rule and its schema, in one transaction', async () => {
  const { url } = await (await Site.create({ AUTH_SECRET })).start({}, {}, Root);
  const headers = {
    authorization: `Bearer ${await tokenFor('sam', { name: undefined })}`,
    'content-type': 'application/json',
  };
  // The tests' own client would refuse a field that the committed OpenAPI document lacks.
  const send = async (method: string, body?: unknown, path = '/api/me') =>
    (await fetch(url + path, { method, headers, body: JSON.stringify(body) })).json();

  const me = await send('GET');
  expect(me).toMatchObject({ shoeSize: null, mail: true });
  expect(await send('PATCH', {})).toEqual(me);
  expect((await send('PATCH', { shoeSize: null, hat: 1 })).fields.flatMap(Object.keys)).toEqual([
    'ShoeSize',
    'hat',
  ]);
  expect(await send('PATCH', { mail: false, shoeSize: 61 })).toMatchObject({ message: 'no such shoes' });
  expect(await send('GET')).toEqual(me);
  expect(await send('PATCH', { ...me, shoeSize: undefined, SHOESIZE: 42, mail: false })).toMatchObject({
    shoeSize: 42,
    mail: false,
  });

  const { schemas } = (await send('GET', undefined, '/swagger/v1/swagger.json')).components;
  expect([schemas.Me.properties.shoeSize, schemas.MeChanges.properties.shoeSize]).toEqual([SIZE, SIZE]);
});

// Nest's chapters on pipes and validation.
import {
  Body,
  Controller,
  DefaultValuePipe,
  Get,
  Injectable,
  Param,
  ParseArrayPipe,
  ParseEnumPipe,
  ParseIntPipe,
  ParseUUIDPipe,
  Patch,
  Post,
  Query,
  UsePipes,
} from '@nestjs/common';
import { IntersectionType, PartialType, PickType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsNumberString,
  IsOptional,
  IsString,
  MaxLength,
  Validate,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { TagsModule } from '../../src/tags/tags.module';
import { TagsService } from '../../src/tags/tags.service';
import { badFieldsOf } from '../support/client';
import type { Service } from '../support/site';
import { startWith } from './with-module';

@Injectable()
@ValidatorConstraint({ async: true })
class TagExists {
  constructor(private readonly tags: TagsService) {}

  async validate(name: string) {
    return (await this.tags.findByNames([String(name)])).length > 0;
  }

  defaultMessage() {
    return 'names no tag';
  }
}

class AddressDto {
  @IsString()
  @MaxLength(5)
  zip: string;
}

class SpeakerDto {
  @IsString()
  @IsNotEmpty()
  name: string;

  @IsOptional()
  @IsEmail()
  email?: string;

  @IsOptional()
  @Validate(TagExists)
  topic?: string;

  @IsOptional()
  @ValidateNested({ each: true })
  @Type(() => AddressDto)
  addresses?: AddressDto[];
}

class ChangeDto extends PartialType(IntersectionType(PickType(SpeakerDto, ['name']), AddressDto)) {}

class PathDto {
  @IsNumberString()
  id: string;
}

class PagingDto {
  @Type(() => Number)
  @IsInt()
  page = 1;
}

@Controller('speakers')
class SpeakersController {
  @Post()
  create(@Body() speaker: SpeakerDto) {
    return { speaker, isInstance: speaker instanceof SpeakerDto };
  }

  @Patch()
  change(@Body() change: ChangeDto) {
    return change;
  }

  @Post('many')
  many(@Body(new ParseArrayPipe({ items: AddressDto })) addresses: AddressDto[]) {
    return addresses;
  }

  @Post('own')
  @UsePipes({ transform: (value) => ({ wrapped: value }) })
  own(@Body() body: object) {
    return body;
  }

  @Get()
  find(
    @Query('ids', new ParseArrayPipe({ items: Number, separator: ',' })) ids: number[],
    @Query() paging: PagingDto,
  ) {
    return { ids, ...paging };
  }

  @Get('by-dto/:id')
  byDto(@Param() path: PathDto) {
    return path;
  }

  @Get('by-type/:id')
  byType(@Param('id') id: number, @Query('loud') loud: boolean) {
    return { id, loud };
  }

  @Get('by-pipe/:id/:uuid/:side')
  byPipe(
    @Param('id', ParseIntPipe) id: number,
    @Param('uuid', ParseUUIDPipe) _uuid: string,
    @Param('side', new ParseEnumPipe({ left: 'left' })) _side: string,
    @Query('page', new DefaultValuePipe(3), ParseIntPipe) page: number,
  ) {
    return { id, page };
  }
}

let api: Service;
beforeAll(async () => {
  api = await startWith({ imports: [TagsModule], controllers: [SpeakersController], providers: [TagExists] });
  await api.post('/api/tags', { name: 'Rust' });
});

it('gives an instance of the DTO, whatever the case of its names', async () => {
  const speaker = { name: 'Sam', topic: 'rust', addresses: [{ zip: '1010' }] };
  expect((await api.post('/speakers', { ...speaker, name: undefined, NAME: 'Sam' })).body).toEqual({
    speaker,
    isInstance: true,
  });
});

it('lists each bad field once, with the message of its first rule', async () => {
  expect((await api.post('/speakers', { email: 'nobody', age: 3 })).body).toEqual({
    error: 'invalid fields',
    fields: [
      { Name: 'name must be a string' },
      { Email: 'email must be an email' },
      { age: expect.stringContaining('is not a known field') },
    ],
  });
});

it('waits for an async validator, which may inject a service', async () => {
  expect((await api.post('/speakers', { name: 'Sam', topic: 'Go' })).body.fields).toEqual([
    { Topic: 'names no tag' },
  ]);
});

it('names a nested field that is bad or unknown', async () => {
  const addresses = [{ zip: '1010' }, { zip: '123456' }, { zip: '1', street: 'x' }];
  expect((await api.post('/speakers', { name: 'Sam', addresses })).body.fields).toEqual([
    { 'Addresses.1.zip': 'zip must be shorter than or equal to 5 characters' },
    { 'Addresses.2.street': 'is not a known field' },
  ]);
});

it.each([[[]], ['7'], ['null'], [undefined]])('refuses the body %j for a DTO', async (body) => {
  expect((await api.post('/speakers', body)).body.message).toContain('JSON object');
});

it('follows mapped types', async () => {
  expect((await api.patch('/speakers', { zip: '1' })).body).toEqual({ zip: '1' });
  expect(badFieldsOf(await api.patch('/speakers', { name: '', email: 'a' }))).toEqual(['Name', 'email']);
});

it('parses arrays, in a body and in a query', async () => {
  expect((await api.post('/speakers/many', [{ zip: '1' }])).body).toEqual([{ zip: '1' }]);
  expect(await api.post('/speakers/many', [{ zip: 1 }])).toMatchObject({
    status: 400,
    body: { message: expect.arrayContaining(['zip must be a string']) },
  });
  expect(await api.read('/speakers?ids=1,2&page=4')).toEqual({ ids: [1, 2], page: 4 });
  expect(badFieldsOf(await api.get('/speakers?ids=1&page=x'))).toEqual(['page']);
});

it('checks a DTO of path parameters', async () => {
  expect(await api.read('/speakers/by-dto/7')).toEqual({ id: '7' });
  expect(badFieldsOf(await api.get('/speakers/by-dto/seven'))).toEqual(['id']);
});

it('converts parameters to their declared types', async () => {
  expect(await api.read('/speakers/by-type/7?loud=true')).toEqual({ id: 7, loud: true });
});

it('runs built-in pipes, and a pipe of one’s own', async () => {
  const uuid = '0b1f6c1e-6a53-4c0e-9d4b-2f4e8a7c5d10';
  expect(await api.read(`/speakers/by-pipe/7/${uuid}/left`)).toEqual({ id: 7, page: 3 });
  for (const path of [`x/${uuid}/left`, '7/x/left', `7/${uuid}/up`])
    expect((await api.get(`/speakers/by-pipe/${path}`)).status).toBe(400);
  expect((await api.post('/speakers/own', { a: 1 })).body).toEqual({ wrapped: { a: 1 } });
});

import { Migration, type Schema } from './schema';

export class SignIn1797910000006 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'sign_in_codes',
      columns: [
        schema.column('id', { type: 'integer', primary: true, generated: 'increment' }),
        schema.column('address_mac', { type: 'varchar', length: '43' }),
        schema.column('client_mac', { type: 'varchar', length: '43' }),
        schema.column('code_mac', { type: 'varchar', length: '43' }),
        schema.column('created_at', { type: 'bigint' }),
        schema.column('tries_left', { type: 'integer' }),
      ],
    });
    await schema.addIndex('sign_in_codes', {
      name: 'sign_in_codes_by_address',
      columnNames: ['address_mac'],
      isUnique: false,
    });
    await schema.addIndex('sign_in_codes', {
      name: 'sign_in_codes_by_client',
      columnNames: ['client_mac'],
      isUnique: false,
    });
  }
}

import { Migration, type Schema } from './schema';

export class SignInKeys1798100000300 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.addColumns('sign_in_codes', [
      { name: 'limit_mac', type: 'varchar', length: '43', isNullable: true },
      { name: 'key_mac', type: 'varchar', length: '43', isNullable: true },
      { name: 'sealed', type: 'text', isNullable: true },
    ]);
    await schema.addIndex('sign_in_codes', { name: 'sign_in_codes_by_limit', columnNames: ['limit_mac'] });
    await schema.addIndex('sign_in_codes', { name: 'sign_in_codes_by_key', columnNames: ['key_mac'] });
  }
}

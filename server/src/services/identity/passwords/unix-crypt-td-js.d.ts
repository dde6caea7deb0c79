declare module "unix-crypt-td-js" {
  /** Traditional DES crypt(3). */
  export default function crypt(password: number[], salt: string): string;
}

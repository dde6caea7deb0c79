export const OLD_PASSWORD = "crème brûlée's 47";

/**
 * These hashes of OLD_PASSWORD were made by Django 6.0, better-auth, and passlib (salted SHA-1 and phpass), at low costs.
 * `wordpress` follows wp_hash_password with Python's bcrypt. It and `phpass` are of the password as WordPress's form
 * escapes it.
 */
export const OLD_HASHES = {
  pbkdf2: "pbkdf2_sha256$1000$mNc6JgO2o59eb7HLTNXG1L$UXIC8wGrtSFab18pOOGifk8ukgP3r/z/TlV5VrhgB+c=",
  pbkdf2Sha1: "pbkdf2_sha1$1000$NsD0tKlRYW8yKQc7ufsYim$JC/Jwx0ShzEMwh9uqIXgf1/QUUs=",
  argon2:
    "argon2$argon2id$v=19$m=64,t=1,p=2$ZXM3WEptQkNONEdZNmE5MGNEbERJUg$MvqTpVntF897p4yjZUhG+/sbNtkRrnlaI65dxZBn5Ac",
  bcryptSha256: "bcrypt_sha256$$2b$04$IQi0u4JKJbNmrRxhagvA8uYRaERmo8XjzYJwssNhwPTU78yUJfsua",
  bcrypt: "bcrypt$$2b$04$TW4oAfDxCYf78A4OhmsDDO7.d0jQOk4pmyguPzOFRXgxqiwJFgZSu",
  scrypt:
    "scrypt$256$pl5FDEONmUhYe8P3EFHnxx$8$5$B8uVk3qttLnNIur7Kjrql2X9gPHbgi0EHWby7A+qd/J2jtUBtR4D9ZlNg7Mxzcnf3By2I4X/Q1iV/rwT5QOb8g==",
  md5: "md5$vZcmMTC2Lbyje7AVcYRYvw$8a3aaf0f5ad450af50c07c67edc6ef64",
  sha1: "sha1$Y83AzPXQEU4V$b2f1834c53041350e07b302fcd7a97835454604b",
  phpass: "$P$BvzDU49.wO2ohDiKL3cWwJ4XJU/rA.0",
  phpbb: "$H$6qDqxrdmVn9t9Ys.DBZkG6BlShcRyt/",
  wordpress: "$wp$2y$04$GfHYjtrODU2JrQD5eXys0.6stdNqP8pgVsd364k1TVAE59nu.yi52",
  betterAuth:
    "c4ad4ef5433154fb329b87b7f2fa94a4:1bca0a00ba8ac1709dc23d8497f4980fbb3c2661b33bfdd682603e6f24443af51c7f84961821bfed912e4b9aaf8f1342dfa302aaca157f6d6f4a680e81a676dd",
};

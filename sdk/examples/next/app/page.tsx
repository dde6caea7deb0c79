import Link from "next/link";

export default function Home() {
  return (
    <>
      <h1>A place for your notes</h1>
      <p>
        Only you can read <Link href="/notes">your notes</Link>.
      </p>
    </>
  );
}

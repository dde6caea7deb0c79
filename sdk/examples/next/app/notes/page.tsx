import Link from "next/link";
import { notFound, redirect } from "next/navigation";
import { PlinthError } from "plinth-sdk";
import { ownNotes } from "../../lib/notes";

async function addNote(form: FormData) {
  "use server";
  const notes = await ownNotes();
  await notes.create({ text: String(form.get("text")) });
  redirect("/notes");
}

export default async function Notes({ searchParams }: PageProps<"/notes">) {
  const pageToken = String((await searchParams).after ?? "");
  const notes = await ownNotes();
  const { docs, nextPageToken } = await notes
    .page({ orderBy: ["-#create_time"], pageSize: 5, pageToken })
    .catch((error) => {
      if (error instanceof PlinthError && error.metadata.field === "page_token") notFound();
      throw error;
    });
  return (
    <>
      <h1>Your notes</h1>
      <form action={addNote} className="row">
        <input name="text" aria-label="New note" placeholder="New note" maxLength={500} required />
        <button type="submit">Add</button>
      </form>
      <ul>
        {docs.map(({ id, fields }) => (
          <li key={id}>{fields.text}</li>
        ))}
      </ul>
      {nextPageToken && <Link href={{ query: { after: nextPageToken } }}>Older notes</Link>}
    </>
  );
}

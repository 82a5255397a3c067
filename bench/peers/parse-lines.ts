// Parses each line of standard input as JSON, and prints how many there were.
let [count, rest] = [0, ""];
for await (const chunk of process.stdin.setEncoding("utf8")) {
  const lines = (rest + chunk).split("\n");
  rest = lines.pop() as string;
  for (const line of lines) if (JSON.parse(line) !== null) count++;
}
console.log(count);

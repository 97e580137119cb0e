"""Prints the table in docs/climates.md: the DICE-2016R economy under every climate."""

import iam


def table() -> str:
    lines = ["| Climate | SCC in 2020 | Warming in 2100 | What it is |", "|---|--:|--:|---|"]
    for _, (_, name, summary) in iam.catalogue().query("kind == 'climate'").iterrows():
        result = iam.solve("dice", climate=name)
        scc, warming = result["scc"][2020], result["temperature"][2100]
        lines.append(f"| `{name}` | {scc:.2f} | {warming:.2f} | {summary} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())

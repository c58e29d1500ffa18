using System.Buffers;
using MessagePack;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Cif;

/// <summary>A value of a MessagePack document. Asking it for a kind that it is not throws <see cref="InvalidDataException"/>.</summary>
internal readonly struct MessageValue(string name, object? value)
{
    private const int DeepestNesting = 32;

    public bool IsNull => value is null;

    public string Text => As<string>("a text");

    public double Number => As<double>("a number");

    public int Integer => Number is >= int.MinValue and <= int.MaxValue && double.IsInteger(Number) ? (int)Number : throw Not("an integer");

    public byte[] Bytes => As<byte[]>("binary data");

    public MessageValue[] Items => As<MessageValue[]>("a list");

    /// <summary>A member of a map; null if there is none.</summary>
    public MessageValue this[string key] =>
        As<Dictionary<string, MessageValue>>("a map").TryGetValue(key, out MessageValue member) ? member : new MessageValue(key, null);

    /// <exception cref="InvalidDataException">The bytes are no whole document.</exception>
    public static MessageValue Parse(byte[] bytes)
    {
        var reader = new MessagePackReader(bytes);
        try
        {
            return Read(ref reader, "the document", depth: 0);
        }
        catch (Exception fault) when (fault is MessagePackSerializationException or EndOfStreamException or OverflowException
            or ArgumentOutOfRangeException)
        {
            string what = fault is EndOfStreamException ? "it is cut short after" : "it is malformed at";
            throw new InvalidDataException($"{what} byte {reader.Consumed}", fault);
        }
    }

    private static MessageValue Read(ref MessagePackReader reader, string name, int depth) => new(name, reader.NextMessagePackType switch
    {
        _ when depth > DeepestNesting => throw new InvalidDataException($"it is nested too deeply at byte {reader.Consumed}"),
        MessagePackType.Map => ReadMap(ref reader, depth),
        MessagePackType.Array => ReadList(ref reader, name, depth),
        MessagePackType.String => reader.ReadString(),
        MessagePackType.Binary => reader.ReadBytes()!.Value.ToArray(),
        MessagePackType.Integer or MessagePackType.Float => reader.ReadDouble(),
        MessagePackType.Boolean => reader.ReadBoolean(),
        _ => reader.TryReadNil() ? null : throw new InvalidDataException($"it is malformed at byte {reader.Consumed}"),
    });

    private static Dictionary<string, MessageValue> ReadMap(ref MessagePackReader reader, int depth)
    {
        var members = new Dictionary<string, MessageValue>();
        for (int left = reader.ReadMapHeader(); left > 0; left--)
        {
            string key = reader.ReadString() ?? "";
            members[key] = Read(ref reader, key, depth + 1);
        }

        return members;
    }

    private static MessageValue[] ReadList(ref MessagePackReader reader, string name, int depth)
    {
        var items = new List<MessageValue>();
        for (int left = reader.ReadArrayHeader(); left > 0; left--)
        {
            items.Add(Read(ref reader, name, depth + 1));
        }

        return [.. items];
    }

    private T As<T>(string kind) => value is T typed ? typed : throw Not(kind);

    private InvalidDataException Not(string kind) => new($"{Latin1Text.Quote(name)} is {(value is null ? "missing" : $"not {kind}")}");
}

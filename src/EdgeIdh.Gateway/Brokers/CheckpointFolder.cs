using System.Buffers;
using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Disk;
using MQTTnet;
using MQTTnet.Server;

namespace EdgeIdh.Gateway.Brokers;

/// <summary>
/// Keeps the embedded broker's retained <c>checkpoint</c> topics across a restart. A chair can publish its other state
/// again, but this is what its own disk could not keep, and one power cut may take both the chair and the gateway.
/// </summary>
internal sealed class CheckpointFolder(string dataPath)
{
    private readonly string _path = ChairFiles.CheckpointsIn(dataPath);
    private readonly ConcurrentDictionary<ChairId, byte[]> _unwritten = new();
    private Task _writing = Task.CompletedTask;

    /// <summary>Call it before the broker starts.</summary>
    public void Attach(MqttServer server)
    {
        server.LoadingRetainedMessageAsync += loading =>
        {
            loading.LoadedRetainedMessages = ReadAll();
            return Task.CompletedTask;
        };
        server.RetainedMessageChangedAsync += changed =>
        {
            Note(changed.ChangedRetainedMessage);
            return Task.CompletedTask;
        };
    }

    /// <summary>Ends when the disk has every change so far.</summary>
    public Task FlushAsync() => _writing;

    private void Note(MqttApplicationMessage message)
    {
        if (ChairId.Parse(message.Topic) is not (ChairId chair, Topic.Checkpoint))
            return;

        // Apart from the broker, so that a slow disk holds up no alarm. The broker tells of one change at a time.
        _unwritten[chair] = message.Payload.ToArray();
        _writing = _writing.ContinueWith(_ => WriteAll(), TaskScheduler.Default);
    }

    private List<MqttApplicationMessage> ReadAll()
    {
        List<MqttApplicationMessage> messages = [];
        foreach (string file in Directory.Exists(_path) ? Directory.GetFiles(_path, "*.json") : [])
        {
            string[] parts = Path.GetFileName(file).Split('.');
            if (parts is [var unit, var chair, _] && ChairId.IsName(unit) && ChairId.IsName(chair))
            {
                var checkpoint = new Message(Topic.Checkpoint, File.ReadAllBytes(file));
                messages.Add(BrokerConnection.ToMqtt(new ChairId(unit, chair), checkpoint));
            }
        }

        return messages;
    }

    private void WriteAll()
    {
        foreach (ChairId chair in _unwritten.Keys)
        {
            try
            {
                if (_unwritten.TryRemove(chair, out byte[]? payload))
                    Write(new ChairFiles(dataPath, chair).CheckpointPath, payload);
            }
            catch (Exception error) when (Disk.HasFailed(error))
            {
                // The store reports a failed disk. The broker still has the checkpoint, and the chair soon sends another.
            }
        }
    }

    private void Write(string file, byte[] payload)
    {
        if (payload.Length == 0)
        {
            File.Delete(file);
            return;
        }

        // It may hold a patient's code and readings.
        PrivateFiles.MakeFolder(_path);
        PrivateFiles.Write(file, draft => draft.Write(payload));
    }
}
